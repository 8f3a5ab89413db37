-- The twin of caf.stg.
import Control.Exception (evaluate)
import Data.Maybe (listToMaybe)
import System.Environment (getArgs)
import System.IO.Unsafe (unsafePerformIO)
import System.Mem (performGC)
import System.Mem.Weak

{-# NOINLINE squares #-}
squares :: [Int]
squares = map (\n -> rem (n * n) 1000003) [0 .. unsafePerformIO (sizeOr 500000)]

report :: Weak () -> IO ()
report weak = do
  performGC
  value <- deRefWeak weak
  putStrLn ("alive: " ++ show (value == Just ()))

main :: IO ()
main = do
  print (sum squares)
  weak <- evaluate squares >>= \list -> mkWeak list () Nothing
  report weak
  print (maximum squares)
  report weak

sizeOr :: Int -> IO Int
sizeOr fallback = maybe fallback read . listToMaybe <$> getArgs
