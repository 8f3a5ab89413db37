-- The twin of sieve.stg.
import Data.Maybe (listToMaybe)
import System.Environment (getArgs)

sieve :: [Int] -> [Int]
sieve xs = case xs of
  p : rest -> p : sieve (filter (\x -> rem x p /= 0) rest)

main :: IO ()
main = do
  size <- sizeOr 2500
  print (sieve [2 ..] !! size)

sizeOr :: Int -> IO Int
sizeOr fallback = maybe fallback read . listToMaybe <$> getArgs
