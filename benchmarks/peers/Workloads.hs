{-# LANGUAGE BangPatterns, MagicHash, UnboxedTuples #-}
-- Either optimisation would share trees that binary-trees has to build anew.
{-# OPTIONS_GHC -fno-cse -fno-full-laziness #-}

-- | The lab's four workloads on GHC's own heap, for @gharial peers@.
--
-- > ghc -O2 -threaded -rtsopts Workloads.hs
-- > ./Workloads kv 1000000 0 +RTS -T -A4m --nonmoving-gc
--
-- It prints one line of JSON, whose fields are named as in @gharial run --json@.
module Main (main) where

import Control.Exception (IOException, evaluate, try)
import Control.Monad (unless)
import Data.Bits (unsafeShiftL, unsafeShiftR, xor, (.&.))
import Data.List (intercalate)
import qualified Data.Map.Strict as Map
import GHC.Clock (getMonotonicTimeNSec)
import GHC.Exts hiding (build)
import GHC.IO (IO (..))
import GHC.IOArray (newIOArray, unsafeReadIOArray, unsafeWriteIOArray)
import GHC.Stats
import GHC.Word (Word64, Word8 (..))
import System.CPUTime (getCPUTime)
import System.Environment (getArgs)
import System.Exit (ExitCode (..), exitWith)
import System.IO (hPutStrLn, stderr)
import System.Mem (getAllocationCounter)
import Text.Read (readMaybe)

-- | The checksum, and the longest stall in nanoseconds if there are operations.
data Outcome = Outcome !Word !(Maybe Word64)

fold :: Word -> Int -> Word
fold checksum x = checksum * 31 + fromIntegral x

-- | Draw number @n@, counted from 0, of SplitMix64, reduced to below the bound.
draw :: Word -> Int -> Int -> Int
draw seed n bound = fromIntegral (unsafeShiftR (scramble 31 z2) 1 `rem` fromIntegral bound)
  where
    z0 = seed + fromIntegral (n + 1) * 0x9e3779b97f4a7c15
    z1 = scramble 30 z0 * 0xbf58476d1ce4e5b9
    z2 = scramble 27 z1 * 0x94d049bb133111eb
    scramble bits z = z `xor` unsafeShiftR z bits
{-# INLINE draw #-}

-- | A strict left fold over 0 .. n - 1.
upTo :: Int -> s -> (Int -> s -> IO s) -> IO s
upTo n start step = go 0 start
  where
    go !i !state
      | i == n = pure state
      | otherwise = step i state >>= go (i + 1)
{-# INLINE upTo #-}

-- | As 'upTo', reading the clock once as each operation ends. Also gives the longest stall.
operations :: Int -> s -> (Int -> s -> IO s) -> IO (s, Word64)
operations n start step = go 0 start 0 0
  where
    go !i !state !previous !longest
      | i == n = pure (state, longest)
      | otherwise = do
          next <- step i state >>= evaluate
          now <- getMonotonicTimeNSec
          go (i + 1) next now (if i == 0 then 0 else max longest (now - previous))
{-# INLINE operations #-}

-- binary-trees

data Tree = Nil | Node !Tree !Tree

build :: Int -> Tree
build 0 = Node Nil Nil
build depth = Node (build (depth - 1)) (build (depth - 1))

count :: Tree -> Int
count Nil = 0
count (Node Nil _) = 1
count (Node left right) = 1 + count left + count right

binaryTrees :: Int -> IO Outcome
binaryTrees size = do
  stretched <- evaluate (fold 0 (count (build (size + 1))))
  longLived <- evaluate (build size)
  checksum <- upTo (max 0 (size `quot` 2 - 1)) stretched $ \i folded -> do
    let depth = 4 + 2 * i
    total <- upTo (unsafeShiftL 1 (size - depth + 4)) 0 $ \_ nodes ->
      pure $! nodes + count (build depth)
    pure $! fold folded total
  pure $! Outcome (fold checksum (count longLived)) Nothing

-- window

-- | Points straight at its byte arrays, with no box between.
data Ring = Ring (MutableArrayArray# RealWorld)

data Message = Message (MutableByteArray# RealWorld)

newRing :: Int -> IO Ring
newRing (I# slots) = IO $ \s -> case newArrayArray# slots s of
  (# s1, ring #) -> (# s1, Ring ring #)

storeMessage :: Ring -> Int -> Int -> IO ()
storeMessage (Ring ring) (I# slot) (I# content) = IO $ \s -> case newByteArray# 1024# s of
  (# s1, bytes #) ->
    (# writeMutableByteArrayArray# ring slot bytes (setByteArray# bytes 0# 1024# content s1), () #)

messageAt :: Ring -> Int -> IO Message
messageAt (Ring ring) (I# slot) = IO $ \s -> case readMutableByteArrayArray# ring slot s of
  (# s1, bytes #) -> (# s1, Message bytes #)

byteAt :: Message -> Int -> IO Int
byteAt (Message bytes) (I# i) = IO $ \s -> case readWord8Array# bytes i s of
  (# s1, byte #) -> (# s1, fromIntegral (W8# byte) #)

window :: Int -> IO Outcome
window size = do
  !ring <- newRing size
  (_, stall) <- operations (5 * size) () $ \i _ -> storeMessage ring (i `rem` size) (i .&. 255)
  checksum <- upTo size 0 $ \slot folded -> do
    !message <- messageAt ring slot
    total <- upTo 1024 0 $ \i bytes -> do
      byte <- byteAt message i
      pure $! bytes + byte
    pure $! fold folded total
  pure $! Outcome checksum (Just stall)

-- kv

keyValue :: Int -> Word -> IO Outcome
keyValue size seed = do
  (entries, stall) <- operations (2 * size) Map.empty $ \i old ->
    pure $! Map.insert (draw seed i size) i old
  pure $! Outcome (Map.foldlWithKey' (\folded k v -> fold folded (k + v)) 0 entries) (Just stall)

-- cache

data List = End | Link !List {-# UNPACK #-} !Int

sumOf :: List -> Int
sumOf = go 0
  where
    go !total End = total
    go !total (Link next number) = go (total + number) next

listFrom :: Int -> Int -> List
listFrom first links = go End (first + links - 1)
  where
    go !list number
      | number < first = list
      | otherwise = go (Link list number) (number - 1)

cache :: Int -> Word -> IO Outcome
cache size seed = do
  !table <- newIOArray (0, size - 1) End
  let foldSlot slot folded = do
        list <- unsafeReadIOArray table slot
        pure $! fold folded (sumOf list)
      {-# INLINE foldSlot #-}
  (during, stall) <- operations (5 * size) 0 $ \i folded -> do
    let !slot = draw seed (2 * i) size
    next <- foldSlot slot folded
    unsafeWriteIOArray table slot $! listFrom i (1 + draw seed (2 * i + 1) 8)
    pure next
  checksum <- upTo size during foldSlot
  pure $! Outcome checksum (Just stall)

-- Measuring

workloadNamed :: String -> Int -> Word -> Maybe (IO Outcome)
workloadNamed name !size !seed = case name of
  "binary-trees" -> Just (binaryTrees size)
  "window" -> Just (window size)
  "kv" -> Just (keyValue size seed)
  "cache" -> Just (cache size seed)
  _ -> Nothing

-- | Nothing where there is no @/proc@.
peakResidentBytes :: IO (Maybe Int)
peakResidentBytes = do
  status <- try (readFile "/proc/self/status") :: IO (Either IOException String)
  pure $ case [kb | "VmHWM:" : kb : _ <- either (const []) (map words . lines) status] of
    kb : _ -> (* 1024) <$> readMaybe kb
    [] -> Nothing

measure :: IO Outcome -> IO ()
measure workload = do
  before <- getRTSStats
  counterBefore <- getAllocationCounter
  cpuBefore <- getCPUTime
  start <- getMonotonicTimeNSec
  Outcome checksum stall <- workload
  end <- getMonotonicTimeNSec
  cpuAfter <- getCPUTime
  counterAfter <- getAllocationCounter
  after <- getRTSStats
  resident <- peakResidentBytes
  let fields =
        [ ("checksum", show (show checksum)),
          ("wallMs", ms (end - start)),
          ("cpuMs", ms ((cpuAfter - cpuBefore) `quot` 1000)),
          ("startupMs", ms (init_elapsed_ns before + elapsed_ns before)),
          ("maxStallMs", maybe "null" ms stall),
          ("allocatedBytes", show (counterBefore - counterAfter)),
          ("peakHeapBytes", show (max_mem_in_use_bytes after)),
          ("peakResidentBytes", maybe "null" show resident)
        ]
  putStrLn ("{" ++ intercalate ", " [show name ++ ": " ++ value | (name, value) <- fields] ++ "}")
  where
    ms :: Integral nanoseconds => nanoseconds -> String
    ms time = show (fromIntegral time / 1e6 :: Double)

main :: IO ()
main = do
  arguments <- getArgs
  counted <- getRTSStatsEnabled
  unless counted usage
  case arguments of
    [name, sizeText, seedText]
      | Just size <- readMaybe sizeText,
        size > 0,
        Just seed <- readMaybe seedText,
        Just workload <- workloadNamed name size seed ->
          measure workload
    _ -> usage
  where
    usage = do
      hPutStrLn stderr "usage: Workloads binary-trees|window|kv|cache SIZE SEED +RTS -T"
      exitWith (ExitFailure 2)
