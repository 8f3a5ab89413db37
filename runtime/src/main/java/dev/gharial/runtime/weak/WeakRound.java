package dev.gharial.runtime.weak;

import dev.gharial.kernels.memory.WordStack;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.tracing.Tracing;
import java.util.function.LongConsumer;
import java.util.function.LongUnaryOperator;

/**
 * Settles a set of weak pointers in one collection, in small steps, for either collector.
 *
 * <p>A weak pointer whose key is reached keeps its value and environment, which may reach more
 * keys. Going round the whole set until nothing changes is quadratic on a chain. Instead each is
 * examined once; if its key is unreached, it waits in an index, and the collector reports that key
 * when it gets there. Whatever still waits when the round is closed is dead.
 *
 * <p>The weak pointers that watch threads die first, all at once. That brings their threads back to
 * life, and the others may yet be reached from there.
 */
final class WeakRound {
  /** The weak pointers not yet examined. */
  final WordStack pending;

  private final Tracing tracing;

  private final LongConsumer survivors;
  private final LongConsumer casualties;

  /**
   * It stays linked through the old copy of one that moves while it waits, so state goes to the
   * new.
   */
  private final AddressIndex waiting;

  private final AddressIndex waitingThreads;

  /** Set in a pause, and cleared once every thread's weak pointer that waited then is dead. */
  private volatile boolean resurrecting;

  /** An identity that may have more weak pointers waiting for it. */
  private long reached;

  /** For a concurrent round it is set in a pause, so mutators agree on when the waiting died. */
  private volatile boolean closed;

  /**
   * Makes a round that can be used again and again.
   *
   * @param casualties receives those that died with finalizers to run
   */
  WeakRound(
      BlockAllocator blocks, Tracing tracing, LongConsumer survivors, LongConsumer casualties) {
    this.tracing = tracing;
    this.survivors = survivors;
    this.casualties = casualties;
    pending = new WordStack(blocks);
    LongUnaryOperator key = weak -> tracing.identity(Weaks.get(weak, Weaks.KEY));
    waiting = new AddressIndex(blocks, Weaks.LINK, key);
    waitingThreads = new AddressIndex(blocks, Weaks.LINK, key);
  }

  void open() {
    closed = false;
  }

  boolean isResurrecting() {
    return resurrecting;
  }

  boolean isClosed() {
    return closed;
  }

  /** Declares the keys that are unreached to be dead. Returns whether there are steps to take. */
  boolean close() {
    if (!waitingThreads.isEmpty()) {
      resurrecting = true;
      return true;
    }
    boolean wasOpen = !closed;
    closed = true;
    return wasOpen && !waiting.isEmpty();
  }

  /** Takes one step, and returns whether there was one. */
  boolean step() {
    if (resurrecting) {
      resurrecting = killOne(waitingThreads);
      return true;
    }
    if (closed) {
      return killOne(waiting) || tracing.pollReached() != 0;
    }
    if (reached == 0) {
      reached = tracing.pollReached();
    }
    if (reached != 0) {
      wakeOne();
      return true;
    }
    long weak = pending.pop();
    if (weak != 0) {
      examine(tracing.locate(weak));
    }
    return weak != 0;
  }

  private void examine(long weak) {
    if (Weaks.state(weak) == Weaks.DEAD) {
      return;
    }
    long key = Weaks.get(weak, Weaks.KEY);
    if (tracing.isReached(key)) {
      keepAlive(weak);
    } else if (Weaks.become(weak, Weaks.WAITING)) {
      tracing.watch(tracing.identity(key));
      (Weaks.ticket(weak) == WeakTable.THREAD ? waitingThreads : waiting).add(weak);
    }
  }

  private void wakeOne() {
    long thread = waitingThreads.remove(reached);
    long weak = thread != 0 ? thread : waiting.remove(reached);
    if (weak == 0) {
      reached = 0;
    } else if (Weaks.become(tracing.locate(weak), Weaks.ALIVE)) {
      keepAlive(weak);
    }
  }

  /** The weak pointer itself is kept too, so that its finalizer runs even if nothing holds it. */
  private void keepAlive(long found) {
    long weak = tracing.keep(found);
    for (int field = Weaks.KEY; field <= Weaks.ENVIRONMENT; field++) {
      Weaks.set(weak, field, tracing.keep(Weaks.get(weak, field)));
    }
    survivors.accept(weak);
  }

  private boolean killOne(AddressIndex index) {
    long weak = index.dismantle();
    if (weak == 0) {
      return false;
    }
    if (closed) {
      tracing.unwatch(tracing.identity(Weaks.get(weak, Weaks.KEY)));
    } else {
      // Other weak pointers may be watching the same thread, which is reached from here on.
      tracing.keep(Weaks.get(weak, Weaks.KEY));
    }
    if (Weaks.become(tracing.locate(weak), Weaks.DEAD) && Weaks.ticket(weak) != 0) {
      long kept = tracing.keep(weak);
      Weaks.set(kept, Weaks.ENVIRONMENT, tracing.keep(Weaks.get(kept, Weaks.ENVIRONMENT)));
      casualties.accept(kept);
    }
    return true;
  }

  void forEach(LongConsumer action) {
    pending.forEach(action);
    waiting.forEach(action);
    waitingThreads.forEach(action);
  }
}
