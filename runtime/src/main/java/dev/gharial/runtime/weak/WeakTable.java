package dev.gharial.runtime.weak;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.WordStack;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.mutator.RootSet;
import dev.gharial.runtime.mutator.RootStack;
import dev.gharial.runtime.mutator.WriteBarrier;
import dev.gharial.runtime.objects.Allocation;
import dev.gharial.runtime.objects.StaticArea;
import dev.gharial.runtime.tracing.Relocations;
import dev.gharial.runtime.tracing.Tracers;
import dev.gharial.runtime.tracing.Tracing;
import dev.gharial.runtime.tracing.WeakProcessor;
import dev.gharial.runtime.verify.CheckFailedException;
import java.util.Arrays;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;

/**
 * One heap's weak pointers. Each is filed under the youngest level of itself and what it names, so
 * a collection looks only at those that it could change, and their fields need no remembered set.
 *
 * <p>A non-moving cycle settles those filed under the oldest level at its snapshot. It treats the
 * younger ones as strong, which delays their death by a cycle at most.
 */
public final class WeakTable implements WeakProcessor {
  /**
   * The ticket of a weak pointer that reports a thread, its key and environment, when unreachable.
   */
  public static final int THREAD = 1;

  /** The ticket of one whose environment is a closure, to be run as a thread of a lazy program. */
  public static final int AS_THREAD = 2;

  /** Tickets from here on are those of a {@link FinalizerTable}. */
  static final int FIRST_TABLE_TICKET = 3;

  private final WriteBarrier pauseBarrier;
  private final Tracing cycle;

  /** The queue of each special ticket, after that of the table's. */
  private final FinalizerQueue[] queues;

  private final int top;
  private final WordStack[] byLevel;
  private final WeakRound copying;
  private final WeakRound marking;
  private final Relocations candidates;

  /** Those that the current or latest cycle found alive. */
  private final WordStack marked;

  /** Those that died in this copying collection. */
  private final WordStack died;

  private final WordStack diedInOrder;

  private volatile boolean afterVerdict;
  private final LongPredicate lateStatics = StaticArea::staysUnmarkedAfterVerdict;
  private LongConsumer snapshotQueue = ref -> {};
  private final LongConsumer queueReferences = weak -> Weaks.forEachReference(weak, snapshotQueue);

  /** Makes a table that writes with {@code barrier}, while the mutators are stopped. */
  public WeakTable(
      Tracers tracers,
      BlockAllocator blocks,
      RootSet roots,
      WriteBarrier barrier,
      FinalizerQueue queue) {
    pauseBarrier = barrier;
    cycle = tracers.marking();
    queues =
        new FinalizerQueue[] {
          queue, new FinalizerQueue(roots, () -> {}), new FinalizerQueue(roots, () -> {})
        };
    top = tracers.oldestLevel();
    byLevel = new WordStack[top + 1];
    Arrays.setAll(byLevel, level -> new WordStack(blocks));
    marked = new WordStack(blocks);
    died = new WordStack(blocks);
    diedInOrder = new WordStack(blocks);
    copying = new WeakRound(blocks, tracers.copying(), this::file, died::push);
    marking = new WeakRound(blocks, cycle, weak -> fileOld(weak, marked), this::stage);
    candidates = tracers.relocations();
    candidates.onTurn(Relocations.Table.WEAK_POINTERS, copying.pending::push);
  }

  /** Makes a weak pointer; {@code ticket} names its finalizers, or is 0. */
  public long create(
      Allocation allocation, RootStack roots, long key, long value, long environment, int ticket) {
    int base = roots.push(key);
    try {
      roots.push(value);
      roots.push(environment);
      long weak = allocation.zeroed(Weaks.HEADER, Weaks.BYTES);
      for (int field = Weaks.KEY; field <= Weaks.ENVIRONMENT; field++) {
        Weaks.set(weak, field, roots.get(base + field - Weaks.KEY));
      }
      Weaks.setTicket(weak, ticket);
      synchronized (this) {
        file(weak);
      }
      return weak;
    } finally {
      roots.truncate(base);
    }
  }

  /** Where the dead weak pointers with this ticket wait. */
  public FinalizerQueue queue(int ticket) {
    return queues[ticket < FIRST_TABLE_TICKET ? ticket : 0];
  }

  private void file(long weak) {
    int level = Weaks.youngestLevel(weak);
    if (level == top) {
      fileOld(weak, byLevel[top]);
    } else {
      byLevel[level].push(weak);
    }
  }

  /** One that compaction will move, or whose objects it will, waits to join that collection. */
  private void fileOld(long weak, WordStack list) {
    long segment = candidates.earlier(0, weak);
    for (int field = Weaks.KEY; field <= Weaks.ENVIRONMENT; field++) {
      segment = candidates.earlier(segment, Weaks.get(weak, field));
    }
    if (segment == 0) {
      list.push(weak);
    } else {
      candidates.defer(Relocations.Table.WEAK_POINTERS, weak, segment);
    }
  }

  private void stage(long weak) {
    queue(Weaks.ticket(weak)).stage(weak);
    candidates.note(weak, Refs.field(weak, Weaks.NEXT), Refs.field(weak, Weaks.HELD + 1));
  }

  /** Whether the key had not been found dead, nor the weak pointer finalized, just now. */
  public boolean isAlive(long weak) {
    int state = Weaks.state(weak);
    return state == Weaks.ALIVE || (state == Weaks.WAITING && !marking.isClosed());
  }

  /**
   * Whether a thread has no weak pointer, or one that a collection has found dead. A concurrent
   * cycle reports that only when it ends, and the thread may be woken first. It then takes a new
   * weak pointer, which voids the report. See {@code LateWakingTest}.
   */
  public boolean hasLapsed(long registration) {
    // The flag is read first, since the collector clears it only after it has changed the state.
    boolean resurrecting = marking.isResurrecting();
    int state = registration == Refs.NULL ? Weaks.DEAD : Weaks.state(registration);
    return state == Weaks.DEAD || (state == Weaks.WAITING && resurrecting);
  }

  /** Returns the value, or null if the weak pointer is dead. See {@code WeakPointerTest}. */
  public long valueOf(WriteBarrier barrier, long weak) {
    return isAlive(weak) ? barrier.afterUntracedRead(Weaks.get(weak, Weaks.VALUE)) : Refs.NULL;
  }

  /** Kills a weak pointer, and returns whether the caller must run its finalizers. */
  public boolean kill(long weak) {
    return isAlive(weak) && Weaks.become(weak, Weaks.DEAD);
  }

  /** The environment of a weak pointer that the caller has just {@link #kill}ed. */
  public static long environmentOf(WriteBarrier barrier, long weak) {
    return barrier.afterUntracedRead(Weaks.get(weak, Weaks.ENVIRONMENT));
  }

  @Override
  public void beforeCopying(int oldest) {
    copying.open();
    for (int level = Spaces.NURSERY; level <= oldest; level++) {
      copying.pending.takeAll(byLevel[level]);
    }
  }

  @Override
  public boolean stepCopying() {
    return copying.step() || copying.close();
  }

  @Override
  public void afterCopying(int oldest) {
    WriteBarrier barrier = pauseBarrier;
    for (long weak = died.pop(); weak != 0; weak = died.pop()) {
      diedInOrder.push(weak);
    }
    for (long weak = diedInOrder.pop(); weak != 0; weak = diedInOrder.pop()) {
      long environment = Weaks.get(weak, Weaks.ENVIRONMENT);
      barrier.write(weak, Refs.field(weak, Weaks.HELD), WriteBarrier.NO_CARD, environment);
      queue(Weaks.ticket(weak)).add(barrier, weak, weak, 1);
    }
  }

  @Override
  public void snapshot(LongConsumer keep) {
    marking.open();
    marking.pending.takeAll(marked);
    marking.pending.takeAll(byLevel[top]);
    snapshotQueue = keep;
    for (int level = Spaces.NURSERY; level < top; level++) {
      byLevel[level].forEach(queueReferences);
    }
  }

  @Override
  public boolean stepMarking() {
    return marking.step();
  }

  /** Killing the dead and marking from their environments is left to the collector's thread. */
  @Override
  public boolean resumesMarking() {
    boolean resumes = marking.close();
    afterVerdict = marking.isClosed();
    if (afterVerdict) {
      cycle.leaveUnmarked(lateStatics);
    }
    return resumes;
  }

  /**
   * Whether the cycle under way has declared weak pointers dead, and is still marking. Nothing
   * unreached may be handed to a mutator then. It changes only in pauses.
   */
  public boolean isAfterVerdict() {
    return afterVerdict;
  }

  @Override
  public void afterMarking() {
    afterVerdict = false;
    for (FinalizerQueue queue : queues) {
      queue.addStaged(pauseBarrier);
    }
  }

  /**
   * Shows each weak pointer that has not been killed, though it may already read as dead. The
   * mutators are stopped and the collector is held.
   */
  public void forEachUnsettled(LongConsumer action) {
    LongConsumer unlessDead =
        weak -> {
          if (Weaks.state(weak) != Weaks.DEAD) {
            action.accept(weak);
          }
        };
    for (WordStack filed : byLevel) {
      filed.forEach(unlessDead);
    }
    marked.forEach(unlessDead);
    candidates.forEachDeferred(Relocations.Table.WEAK_POINTERS, unlessDead);
    marking.forEach(unlessDead);
  }

  /** Shows each dead weak pointer that waits in the queue of a ticket. As above. */
  public void forEachQueued(int ticket, LongConsumer action) {
    queue(ticket).forEach(action);
  }

  @Override
  public void forEachUntraced(LongConsumer action) {
    for (int level = Spaces.NURSERY; level <= top; level++) {
      int filed = level;
      byLevel[level].forEach(
          weak -> {
            Weaks.forEachReference(weak, action);
            if (Weaks.state(weak) != Weaks.DEAD && Weaks.youngestLevel(weak) < filed) {
              throw new CheckFailedException("a weak pointer is filed under too old a level", weak);
            }
          });
    }
    marked.forEach(weak -> Weaks.forEachReference(weak, action));
    candidates.forEachDeferred(
        Relocations.Table.WEAK_POINTERS, weak -> Weaks.forEachReference(weak, action));
    marking.forEach(weak -> Weaks.forEachReference(weak, action));
  }
}
