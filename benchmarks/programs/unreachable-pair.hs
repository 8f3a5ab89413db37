-- The twin of unreachable-pair.stg.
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

trial :: IO ()
trial = do
  first <- newEmptyMVar
  second <- newEmptyMVar
  gate <- newEmptyMVar
  waker <- forkIO (outcome (finally (newEmptyMVar >>= takeMVar) (putMVar gate ())) >>= putMVar first)
  sleeper <- forkIO (outcome (takeMVar gate) >>= putMVar second)
  held <- newStablePtr (waker, sleeper)
  awaitBlocked waker
  awaitBlocked sleeper
  performGC
  performGC
  freeStablePtr held
  performGC
  takeMVar first >>= putStrLn . ("first: " ++)
  takeMVar second >>= putStrLn . ("second: " ++)

main :: IO ()
main = sizeOr 5 >>= \size -> replicateM_ size trial

sizeOr :: Int -> IO Int
sizeOr fallback = maybe fallback read . listToMaybe <$> getArgs
