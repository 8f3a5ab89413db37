-- The twin of memo.stg.
import Control.Exception (evaluate)
import Control.Monad
import Data.Maybe (listToMaybe)
import Foreign.StablePtr
import GHC.Arr (Array, elems, listArray, (!))
import GHC.Conc
import System.Environment (getArgs)
import System.Mem (performGC)
import System.Mem.StableName
import System.Mem.Weak

check :: Bool -> STM ()
check condition = unless condition retry

modifyTVar' :: TVar a -> (a -> a) -> STM ()
modifyTVar' variable f = readTVar variable >>= \value -> writeTVar variable $! f value

type Entry = (StableName [Int], Weak Int)

data Table = Table (Array Int (TVar [Entry])) (TVar Int) (TVar Int)

width :: Int
width = 4096

steps :: Int -> Int
steps n = if n == 1 then 0 else 1 + steps (if even n then quot n 2 else 3 * n + 1)

{-# NOINLINE memo #-}
memo :: Table -> [Int] -> IO Int
memo (Table buckets entries misses) key = do
  name <- makeStableName key
  let bucket = buckets ! rem (hashStableName name) width
  known <- readTVarIO bucket
  case filter ((== name) . fst) known of
    entry : _ -> deRefWeak (snd entry) >>= maybe (error "a live key lost its answer") pure
    [] -> do
      answer <- evaluate (steps (1 + rem (sum key) 23))
      weak <- mkWeak key answer $ Just $ atomically $ do
        modifyTVar' bucket (without name)
        modifyTVar' entries (subtract 1)
      atomically $ do
        modifyTVar' bucket ((name, weak) :)
        modifyTVar' entries (+ 1)
        modifyTVar' misses (+ 1)
      pure answer

without :: StableName [Int] -> [Entry] -> [Entry]
without name bucket = reverse (filter ((/= name) . fst) bucket)

fill :: Table -> Int -> Int -> [[Int]] -> IO (Int, [[Int]])
fill table n total kept =
  if n == 0 then pure (total, kept)
  else do
    key <- evaluate [n, n + 1]
    held <- newStablePtr key
    first <- memo table key
    second <- memo table key
    freeStablePtr held
    more <- evaluate (total + first + second)
    if rem n 10 == 0 then fill table (n - 1) more (key : kept) else fill table (n - 1) more kept

main :: IO ()
main = do
  size <- sizeOr 20000
  buckets <- listArray (0, width - 1) <$> replicateM width (newTVarIO [])
  entries <- newTVarIO 0
  misses <- newTVarIO 0
  let table = Table buckets entries misses
  (total, kept) <- fill table size 0 []
  putStrLn ("sum of all answers: " ++ show total)
  performGC
  atomically (readTVar entries >>= check . (<= length kept))
  left <- mapM readTVarIO (elems buckets)
  putStrLn ("entries left: " ++ show (sum (map length left)))
  _ <- newStablePtr kept
  answers <- mapM (memo table) kept
  putStrLn ("sum of the kept answers: " ++ show (sum answers))
  readTVarIO misses >>= \count -> putStrLn ("misses: " ++ show count)

sizeOr :: Int -> IO Int
sizeOr fallback = maybe fallback read . listToMaybe <$> getArgs
