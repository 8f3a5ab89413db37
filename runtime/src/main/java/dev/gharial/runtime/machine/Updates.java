package dev.gharial.runtime.machine;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.mutator.WriteBarrier;
import dev.gharial.runtime.objects.StaticArea;
import java.util.function.LongConsumer;

/**
 * Claims and updates thunks for one worker, by the protocol of {@link Thunks}.
 *
 * <p>A thread that finds its thunk claimed by another drops its work and waits, and one that loses
 * the race to update takes the winner's value. A thunk that is entered as the last act of another
 * {@linkplain #share shares} that one's update frame, so such tail calls take no stack.
 */
final class Updates {
  private final WriteBarrier barrier;
  private final StaticArea statics;
  private final LongConsumer wakeAll;

  /** Makes updates that hand each blocking queue that they replace to {@code wakeAll}. */
  Updates(WriteBarrier barrier, StaticArea statics, LongConsumer wakeAll) {
    this.barrier = barrier;
    this.statics = statics;
    this.wakeAll = wakeAll;
  }

  long cafValue(long caf) {
    return StaticArea.valueOf(barrier, caf);
  }

  /** Makes a thunk a blackhole of this thread, unless it is claimed or evaluated. */
  boolean claim(long thunk, long thread) {
    if (!isThunk(thunk)) {
      return false;
    }
    if (Header.is(Memory.load(thunk), ClosureType.CAF)) {
      return statics.claim(barrier, thunk, thread);
    }
    boolean claimed = replace(thunk, Refs.NULL, thread);
    if (claimed) {
      dropPayload(thunk, Thunks.BLACKHOLE);
    }
    return claimed;
  }

  /** Makes a thunk stand for a blackhole, unless it is claimed, evaluated or a CAF. */
  boolean share(long thunk, long blackhole) {
    boolean shared =
        !Header.is(Memory.load(thunk), ClosureType.CAF) && replace(thunk, Refs.NULL, blackhole);
    if (shared) {
      dropPayload(thunk, Thunks.INDIRECTION);
    }
    return shared;
  }

  /** As {@link #share}, for two blackholes of one thread. */
  boolean merge(long newer, long older, long thread) {
    return ownerOf(newer) == thread
        && ownerOf(older) == thread
        && !Header.is(Memory.load(newer), ClosureType.CAF)
        && update(newer, older);
  }

  /**
   * An update frame may no longer hold a thunk. If something else has evaluated it, a collection
   * puts what it stands for in its place.
   */
  private static boolean isThunk(long ref) {
    return Refs.tag(ref) == 0 && Values.typeOf(ref).isUpdatable();
  }

  boolean replace(long thunk, long expected, long indirectee) {
    return barrier.compareAndExchange(
            thunk, Thunks.indirecteeSlot(thunk), WriteBarrier.NO_CARD, expected, indirectee)
        == expected;
  }

  /**
   * Makes a thunk stand for a value, unless another thread has finished it first. Returns whether
   * it did.
   */
  boolean update(long thunk, long value) {
    if (!isThunk(thunk)) {
      return false;
    }
    if (Values.typeOf(thunk) == ClosureType.CAF && claim(thunk, value)) {
      return true;
    }
    long seen;
    do {
      // Pairs with another thread's compare-and-swap in replace.
      seen = Memory.loadAcquire(Thunks.indirecteeSlot(thunk));
      if (seen != Refs.NULL && !Thunks.isOwner(seen)) {
        return false;
      }
    } while (!replace(thunk, seen, value));
    dropPayload(thunk, Thunks.INDIRECTION);
    if (seen != Refs.NULL && Header.is(Memory.load(seen), ClosureType.BLOCKING_QUEUE)) {
      wakeAll.accept(seen);
    }
    return true;
  }

  /**
   * To the snapshot barrier, this overwrites the free variables and the code, and with the code its
   * reference table. See {@code ThunkBarrierTest}.
   */
  private void dropPayload(long thunk, long newHeader) {
    long header = Memory.load(thunk);
    if (!Header.is(header, ClosureType.CAF)) {
      barrier.beforeRetyping(thunk, header);
      // Pairs with the acquire of the header in Evaluator and ShortCuts.
      Memory.storeRelease(thunk, Thunks.retyped(header, newHeader));
    }
  }

  /** The thread that is evaluating a thunk, or null. */
  static long ownerOf(long thunk) {
    // Pairs with the compare-and-swap in replace.
    long indirectee = isThunk(thunk) ? Memory.loadAcquire(Thunks.indirecteeSlot(thunk)) : Refs.NULL;
    if (indirectee == Refs.NULL || !Thunks.isOwner(indirectee)) {
      return Refs.NULL;
    }
    return Header.is(Memory.load(indirectee), ClosureType.THREAD)
        ? indirectee
        : Evaluator.field(indirectee, WaitQueues.CONTENT);
  }
}
