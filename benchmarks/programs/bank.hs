-- The twin of bank.stg.
import Control.Monad
import Data.Maybe (listToMaybe)
import GHC.Conc
import System.Environment (getArgs)

check :: Bool -> STM ()
check condition = unless condition retry

modifyTVar' :: TVar a -> (a -> a) -> STM ()
modifyTVar' variable f = readTVar variable >>= \value -> writeTVar variable $! f value

tellers :: Int
tellers = 8

next :: Int -> Int
next random = rem (random * 48271) 2147483647

transfer :: TVar Int -> TVar Int -> Int -> STM ()
transfer from to amount = do
  readTVar from >>= check . (>= amount)
  modifyTVar' from (subtract amount)
  modifyTVar' to (+ amount)

audit :: [TVar Int] -> IO Int
audit accounts = do
  balances <- atomically (mapM readTVar accounts)
  when (sum balances /= 10000 || any (< 0) balances) (putStrLn ("bad audit: " ++ show balances))
  pure (sum balances)

teller :: [TVar Int] -> TVar Int -> TVar Int -> Int -> Int -> IO ()
teller accounts moved refused count random = when (count > 0) $ do
  let from = accounts !! rem random 10
      to = accounts !! rem (quot random 10) 10
      amount = rem (quot random 100) 500
  atomically $ orElse
    (do { transfer from to amount; modifyTVar' moved (+ amount) })
    (modifyTVar' refused (+ amount))
  when (rem count 50 == 0) (void (audit accounts))
  teller accounts moved refused (count - 1) (next random)

main :: IO ()
main = do
  size <- sizeOr 10000
  accounts <- mapM newTVarIO (replicate 10 1000)
  moved <- newTVarIO 0
  refused <- newTVarIO 0
  working <- newTVarIO tellers
  forM_ [1 .. tellers] $ \number -> forkIO $ do
    teller accounts moved refused size (next number)
    atomically (modifyTVar' working (subtract 1))
  atomically (readTVar working >>= check . (== 0))
  asked <- (+) <$> readTVarIO moved <*> readTVarIO refused
  putStrLn ("moved or refused: " ++ show asked)
  total <- audit accounts
  putStrLn ("total: " ++ show total)

sizeOr :: Int -> IO Int
sizeOr fallback = maybe fallback read . listToMaybe <$> getArgs
