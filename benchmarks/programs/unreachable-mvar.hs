-- The twin of unreachable-mvar.stg.
import Control.Concurrent
import Control.Exception
import Control.Monad
import Data.Maybe (listToMaybe)
import Data.Typeable (typeOf)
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
  result <- newEmptyMVar
  thread <- forkIO (outcome (newEmptyMVar >>= takeMVar) >>= putMVar result)
  awaitBlocked thread
  performGC
  performGC
  threadStatus thread >>= \status -> case status of
    ThreadBlocked _ -> putStrLn "held: still blocked"
    _ -> putStrLn "held: woken"
  performGC
  takeMVar result >>= putStrLn . ("dropped: " ++)

main :: IO ()
main = sizeOr 5 >>= \size -> replicateM_ size trial

sizeOr :: Int -> IO Int
sizeOr fallback = maybe fallback read . listToMaybe <$> getArgs
