-- The twin of selector.stg.
import Data.List (foldl')
import Data.Maybe (listToMaybe)
import System.Environment (getArgs)

split :: [Int] -> ([Int], [Int])
split xs = case xs of
  [] -> ([], [])
  x : rest ->
    if x == 0 then ([], rest)
    else let (front, back) = split rest in (x : front, back)

patch :: [Int] -> [Int]
patch xs = let (front, back) = split xs in front ++ (42 : back)

digest :: [Int] -> Int
digest xs = foldl' (\hash x -> rem (hash * 31 + x) 1000000007) 0 xs

main :: IO ()
main = do
  size <- sizeOr 700000
  print (digest (patch ([1 .. size] ++ [0 .. 9])))

sizeOr :: Int -> IO Int
sizeOr fallback = maybe fallback read . listToMaybe <$> getArgs
