-- The twin of queens.stg.
import Data.Maybe (listToMaybe)
import System.Environment (getArgs)

safe :: Int -> [Int] -> Int -> Bool
safe queen others distance = case others of
  [] -> True
  other : rest ->
    queen /= other && queen /= other + distance && queen /= other - distance && safe queen rest (distance + 1)

boards :: Int -> Int -> [[Int]]
boards n rows =
  if rows == 0 then [[]]
  else concatMap (\board -> map (: board) (filter (\queen -> safe queen board 1) [1 .. n])) (boards n (rows - 1))

main :: IO ()
main = do
  size <- sizeOr 10
  print (length (boards size size))

sizeOr :: Int -> IO Int
sizeOr fallback = maybe fallback read . listToMaybe <$> getArgs
