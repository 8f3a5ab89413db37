-- The twin of resume.stg.
import Control.Concurrent
import Control.Exception
import Control.Monad
import Data.Maybe (listToMaybe)
import GHC.Conc
import System.Environment (getArgs)
import System.IO.Unsafe (unsafeInterleaveIO)
import System.Mem (performGC)

awaitBlocked :: ThreadId -> IO ()
awaitBlocked thread = threadStatus thread >>= \status -> case status of
  ThreadBlocked _ -> pure ()
  _ -> yield >> awaitBlocked thread

descend :: MVar Int -> Int -> IO Int
descend gate n =
  if n == 0 then do { putStrLn "at the bottom"; takeMVar gate }
  else descend gate (n - 1) >>= \below -> pure $! n + below

main :: IO ()
main = do
  size <- sizeOr 100000
  gate <- newEmptyMVar
  stopped <- newEmptyMVar
  total <- unsafeInterleaveIO (do { putStrLn "first half"; result <- descend gate size; putStrLn "second half"; pure result })
  worker <- forkIO (catch (void (evaluate total)) (putMVar stopped))
  awaitBlocked worker
  throwTo worker ThreadKilled
  takeMVar stopped >>= \e -> when (e == ThreadKilled) (putStrLn "killed")
  performGC
  putMVar gate 7
  evaluate total >>= print

sizeOr :: Int -> IO Int
sizeOr fallback = maybe fallback read . listToMaybe <$> getArgs
