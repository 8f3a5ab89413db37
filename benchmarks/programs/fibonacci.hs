-- The twin of fibonacci.stg.
import Data.Maybe (listToMaybe)
import GHC.Conc (par, pseq)
import System.Environment (getArgs)

serial :: Int -> Int
serial n = if n < 2 then n else serial (n - 1) + serial (n - 2)

parallel :: Int -> Int
parallel n =
  if n < 12 then serial n
  else let left = parallel (n - 1)
           right = parallel (n - 2)
       in par left (right `pseq` (left + right))

main :: IO ()
main = sizeOr 32 >>= print . parallel

sizeOr :: Int -> IO Int
sizeOr fallback = maybe fallback read . listToMaybe <$> getArgs
