-- The twin of self-loop.stg.
-- The optimiser would turn the thunk into an endless loop.
{-# OPTIONS_GHC -O0 #-}
import Control.Exception
import Data.Maybe (listToMaybe)
import Data.Typeable (typeOf)
import System.Environment (getArgs)

outcome :: IO a -> IO String
outcome action = either (\(SomeException e) -> show (typeOf e)) (const "finished") <$> try action

through :: Int -> Int -> Int
through n x = if n == 0 then x else let inner = through (n - 1) x in inner + 1

main :: IO ()
main = do
  size <- sizeOr 100000
  let knot = through size knot
  outcome (evaluate knot) >>= putStrLn
  outcome (evaluate (through size 0)) >>= putStrLn

sizeOr :: Int -> IO Int
sizeOr fallback = maybe fallback read . listToMaybe <$> getArgs
