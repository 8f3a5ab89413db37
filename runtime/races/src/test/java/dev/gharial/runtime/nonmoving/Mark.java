package dev.gharial.runtime.nonmoving;

import dev.gharial.kernels.evacuate.RememberedSet;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.races.Cells;
import dev.gharial.races.Pool;
import dev.gharial.runtime.mutator.MutatorParts;
import dev.gharial.runtime.mutator.WriteBarrier;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.tracing.WeakProcessors;
import java.util.List;

/** A concurrent mark that has just begun: its marker, and the barriers of two mutators. */
public final class Mark {
  private static final Pool<Mark> POOL = new Pool<>(Mark::new);
  private static final Settings SETTINGS = Settings.parse(List.of());
  private static final int EPOCH = MarkBitmap.FIRST_EPOCH;

  public final Cells cells = Cells.inSnapshot();

  private final RememberedSet[] remembered = new RememberedSet[2];
  private final UpdateRememberedSet[] updates = new UpdateRememberedSet[2];
  private final Marking marking =
      new Marking(SETTINGS, Cells.BLOCKS, Cells.OLD, new WeakProcessors(), updates);
  private final WriteBarrier[] barriers = new WriteBarrier[2];
  private long cycle;

  private Mark() {
    marking.enableShortCuts(true);
    for (int i = 0; i < barriers.length; i++) {
      remembered[i] = new RememberedSet(Cells.BLOCKS);
      updates[i] = new UpdateRememberedSet(MarkBitmap.BYTE, Cells.OLD, Cells.BLOCKS);
      updates[i].sendTo(marking::accept);
      barriers[i] = MutatorParts.barrier(remembered[i], updates[i]);
    }
  }

  public static Mark begin() {
    Mark mark = POOL.take();
    mark.cells.clear();
    mark.marking.begin(EPOCH, ++mark.cycle, null);
    for (UpdateRememberedSet set : mark.updates) {
      set.setEpoch(EPOCH, mark.cycle);
    }
    return mark;
  }

  public WriteBarrier barrier(int mutator) {
    return barriers[mutator];
  }

  /** Hands a mutator's chunk to the marker. */
  public void flush(int mutator) {
    updates[mutator].flush();
  }

  /** Queues a root, and returns it. */
  public long root(long ref) {
    return marking.keep(ref);
  }

  /** Marks all that the marker has been given so far. */
  public void drain() {
    marking.drain(Integer.MAX_VALUE, false);
  }

  /** Does what the final synchronisation does. */
  public void finish() {
    flush(0);
    flush(1);
    drain();
  }

  public boolean areMarked(long... refs) {
    for (long ref : refs) {
      if (MarkBitmap.BYTE.get(ref) != EPOCH) {
        return false;
      }
    }
    return true;
  }

  /** Ends the race. */
  public void give() {
    for (RememberedSet set : remembered) {
      set.retain(holder -> false);
    }
    POOL.give(this);
  }
}
