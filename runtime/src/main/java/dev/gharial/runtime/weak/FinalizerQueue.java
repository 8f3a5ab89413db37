package dev.gharial.runtime.weak;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.RootSet;
import dev.gharial.runtime.mutator.WordVector;
import dev.gharial.runtime.mutator.WriteBarrier;
import java.util.function.LongConsumer;

/**
 * The dead weak pointers whose finalizers have not begun, oldest first. They are linked through a
 * traced field from one root to another, so a backlog adds nothing to a minor pause.
 */
public final class FinalizerQueue {
  private static final int FIRST = 0;
  private static final int LAST = 1;

  private final WordVector ends;
  private volatile Runnable onWork;
  private volatile boolean empty = true;

  /** Written in pauses. */
  private volatile long addedCount;

  private long takenCount;

  /** Those that died in this cycle, linked by the collector's thread. */
  private long firstStaged;

  private long lastStaged;
  private long stagedCount;

  /** Makes a queue that calls {@code onWork}, in a pause, whenever it stops being empty. */
  public FinalizerQueue(RootSet roots, Runnable onWork) {
    this.onWork = onWork;
    ends = roots.addShared(2);
  }

  /** Replaces what the constructor was given. */
  public void onWork(Runnable action) {
    onWork = action;
  }

  /** Adds weak pointers that are already linked to each other. The mutators are stopped. */
  void add(WriteBarrier barrier, long first, long last, long count) {
    long before = ends.get(LAST);
    if (before == Refs.NULL) {
      ends.set(FIRST, first);
    } else {
      barrier.write(before, Refs.field(before, Weaks.NEXT), WriteBarrier.NO_CARD, first);
    }
    ends.set(LAST, last);
    addedCount = addedCount() + count;
    if (empty) {
      empty = false;
      onWork.run();
    }
  }

  /** Links a weak pointer that a concurrent cycle has found dead, and has marked. */
  void stage(long weak) {
    Weaks.set(weak, Weaks.HELD, Weaks.get(weak, Weaks.ENVIRONMENT));
    Weaks.set(weak, Weaks.NEXT, firstStaged);
    firstStaged = weak;
    stagedCount++;
    lastStaged = lastStaged == 0 ? weak : lastStaged;
  }

  void addStaged(WriteBarrier barrier) {
    if (firstStaged != 0) {
      add(barrier, firstStaged, lastStaged, stagedCount);
      stagedCount = 0;
      firstStaged = 0;
      lastStaged = 0;
    }
  }

  /** Shows the staged ones too. */
  void forEach(LongConsumer action) {
    for (long first : new long[] {ends.get(FIRST), firstStaged}) {
      for (long weak = first; weak != Refs.NULL; weak = Weaks.get(weak, Weaks.NEXT)) {
        action.accept(weak);
      }
    }
  }

  /** How many have ever joined. */
  public long addedCount() {
    return addedCount;
  }

  /** How many have ever left, for the mutator that takes them. */
  public long takenCount() {
    return takenCount;
  }

  public boolean isEmpty() {
    return empty;
  }

  /**
   * Removes a weak pointer from a queue that has one, and pushes its environment on the caller's
   * roots. One mutator at a time may call this.
   *
   * @return the ticket of its finalizers
   */
  public int take(Capability capability) {
    long weak = ends.get(FIRST);
    ends.set(FIRST, Weaks.get(weak, Weaks.NEXT));
    if (ends.get(FIRST) == Refs.NULL) {
      ends.set(LAST, Refs.NULL);
      empty = true;
    }
    takenCount++;
    capability.roots.push(Weaks.get(weak, Weaks.HELD));
    for (int field = Weaks.NEXT; field <= Weaks.HELD; field++) {
      capability.barrier.write(weak, Refs.field(weak, field), WriteBarrier.NO_CARD, Refs.NULL);
    }
    return Weaks.ticket(weak);
  }
}
