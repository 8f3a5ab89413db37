{-# LANGUAGE MagicHash, UnboxedTuples #-}
-- The program that the tests of capture run. subject.heap is a capture of `Subject zoo`.
module Main (main) where

import Control.Concurrent
import Control.Exception
import Control.Monad
import Data.IORef
import Data.List (foldl')
import Foreign hiding (void)
import GHC.Conc
import GHC.Exts
import GHC.IO (IO (..), unsafePerformIO)
import System.Environment
import System.Exit
import System.Mem
import System.Mem.Weak
import System.Process

data Arrays = Arrays (MutableArray# RealWorld Int) (Array# Int) (SmallArray# Int)

-- Collects while nothing but a stable pointer holds the value.
collectWith :: a -> IO ()
collectWith value = bracket (newStablePtr value) freeStablePtr (const performMajorGC)

keepList :: Int -> IO ()
keepList count = do
  let numbers = [1000 .. 999 + count]
  _ <- evaluate (foldl' (+) 0 numbers)
  collectWith numbers

arrays :: Int -> IO Arrays
arrays n = IO $ \s0 -> case newArray# 1000# n s0 of
  (# s1, large #) -> case newArray# 3# n s1 of
    (# s2, short #) -> case unsafeFreezeArray# short s2 of
      (# s3, frozen #) -> case newSmallArray# 5# n s3 of
        (# s4, small #) -> case unsafeFreezeSmallArray# small s4 of
          (# s5, done #) -> (# s5, Arrays large frozen done #)

add :: Int -> Integer -> Int -> Int
add a b c = a + fromInteger b + c
{-# NOINLINE add #-}

-- Keeps one of nearly every closure type, and collects inside a transaction.
zoo :: Int -> IO ()
zoo n = do
  gate <- newEmptyMVar
  begun <- newEmptyMVar
  let stuck = unsafePerformIO (putMVar begun () >> takeMVar gate) + n
      frozen = unsafePerformIO (putMVar begun () >> takeMVar gate) * n
      (small, big) = span (< n) [1 ..]
  -- The threads share a capability, so the blocking queue exists as soon as the second one blocks.
  -- Between capabilities, it is made only when the owner reads a message, perhaps after the capture.
  waiters <- forM [stuck, frozen] $ \value -> forkOn 0 (void (evaluate value)) <* takeMVar begun
  second <- forkOn 0 (void (evaluate stuck))
  let untilBlocked = do
        status <- threadStatus second
        unless (status == ThreadBlocked BlockedOnBlackHole) (yield >> untilBlocked)
  untilBlocked
  killThread (last waiters)
  variable <- newIORef n
  weak <- mkWeakIORef variable (print n)
  dead <- newIORef n >>= \key -> mkWeakIORef key (return ())
  pinned <- mallocForeignPtrBytes 100 :: IO (ForeignPtr Word8)
  held <- arrays n
  partial <- evaluate (foldr ($) (add n) [] (toInteger n))
  shared <- newTVarIO n
  let everything = (gate, stuck, frozen, small, big, variable, weak, dead, pinned, held, partial)
  atomically (writeTVar shared (n + 1) >> unsafeIOToSTM (collectWith everything))
  void (deRefWeak weak)

main :: IO ()
main = do
  arguments <- getArgs
  self <- getExecutablePath
  case arguments of
    ["list", count] -> keepList (read count)
    ["shrink", count] -> keepList (read count) >> keepList 0
    ["parent", count] -> keepList 0 >> callProcess self ["list", count]
    ["text", text] -> evaluate (length text) >> performMinorGC >> collectWith (text, map fromEnum text)
    ["zoo"] -> zoo (1000 + length arguments)
    ["crash"] -> keepList 0 >> poke nullPtr (0 :: Int)
    ["fail"] -> keepList 0 >> exitWith (ExitFailure 3)
    _ -> return ()
