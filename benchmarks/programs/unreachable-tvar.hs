-- The twin of unreachable-tvar.stg.
import Control.Concurrent
import Control.Exception
import Control.Monad
import Data.Maybe (listToMaybe)
import Data.Typeable (typeOf)
import Foreign.StablePtr
import GHC.Conc
import System.Environment (getArgs)
import System.Mem (performGC)

awaitBlocked :: ThreadId -> IO ()
awaitBlocked thread = threadStatus thread >>= \status -> case status of
  ThreadBlocked _ -> pure ()
  _ -> yield >> awaitBlocked thread

outcome :: IO a -> IO String
outcome action = either (\(SomeException e) -> show (typeOf e)) (const "finished") <$> try action

stuck :: IO ()
stuck = do
  flag <- newTVarIO False
  atomically (readTVar flag >>= \set -> unless set retry)

trial :: IO ()
trial = do
  result <- newEmptyMVar
  thread <- forkIO (outcome stuck >>= putMVar result)
  held <- newStablePtr thread
  awaitBlocked thread
  freeStablePtr held
  performGC
  takeMVar result >>= putStrLn . ("forked: " ++)
  outcome stuck >>= putStrLn . ("main: " ++)

main :: IO ()
main = sizeOr 5 >>= \size -> replicateM_ size trial

sizeOr :: Int -> IO Int
sizeOr fallback = maybe fallback read . listToMaybe <$> getArgs
