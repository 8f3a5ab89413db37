package dev.gharial.runtime.machine;

import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** Every primitive. A program names one by its place in the list. */
public final class Primitives {
  public static final List<Primitive> ALL =
      Stream.of(
              MemoryPrimitives.all(),
              CollectorPrimitives.all(),
              ThreadPrimitives.all(),
              MVarPrimitives.all(),
              Transactions.primitives(),
              TextPrimitives.all(),
              InspectPrimitives.all())
          .flatMap(List::stream)
          .toList();

  /** The common ones that take constant time. After any other, the worker looks at the clock. */
  private static final BitSet QUICK =
      placesOf(
          """
          newMutVar# readMutVar# writeMutVar# casMutVar# sizeofArray# readArray# writeArray#
          casArray# readWord8Array# writeWord8Array# readIntArray# writeIntArray# isInt# newMVar#
          takeMVar# putMVar# readMVar# tryTakeMVar# tryPutMVar# tryReadMVar# newTVar# readTVar#
          readTVarIO# writeTVar# atomically# catchRetry# catchSTM# catch# getMaskingState#
          maskAsyncExceptions# maskUninterruptible# unmaskAsyncExceptions# yield# spark#
          """);

  private Primitives() {}

  private static BitSet placesOf(String names) {
    List<String> all = ALL.stream().map(Primitive::name).toList();
    BitSet places = new BitSet();
    for (String name : names.split("\\s+")) {
      places.set(all.indexOf(name));
    }
    return places;
  }

  static boolean isQuick(int place) {
    return QUICK.get(place);
  }
}
