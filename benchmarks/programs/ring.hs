-- The twin of ring.stg.
import Control.Concurrent
import Control.Monad
import Data.Maybe (listToMaybe)
import System.Environment (getArgs)

laps :: Int
laps = 3

relay :: Int -> MVar Int -> MVar Int -> IO ()
relay number from to = replicateM_ laps (do { token <- takeMVar from; putMVar to $! token + number })

chain :: Int -> MVar Int -> IO (MVar Int)
chain number from =
  if number == 0 then pure from
  else do
    to <- newEmptyMVar
    _ <- forkIO (relay number from to)
    chain (number - 1) to

circle :: Int -> Int -> MVar Int -> MVar Int -> IO ()
circle lap token start end = when (lap <= laps) $ do
  putMVar start token
  back <- takeMVar end
  print (lap, back)
  circle (lap + 1) back start end

main :: IO ()
main = do
  size <- sizeOr 100000
  start <- newEmptyMVar
  end <- chain size start
  circle 1 0 start end

sizeOr :: Int -> IO Int
sizeOr fallback = maybe fallback read . listToMaybe <$> getArgs
