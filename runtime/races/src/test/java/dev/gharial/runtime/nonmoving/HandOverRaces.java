package dev.gharial.runtime.nonmoving;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.runtime.mutator.WriteBarrier;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LLL_Result;
import org.openjdk.jcstress.infra.results.LL_Result;

/** Mutators hand chunks of overwritten references to the marker. None may be lost. */
public final class HandOverRaces {
  private HandOverRaces() {}

  /**
   * A chunk arrives as the marker takes an earlier one. Gives whether the marker had the earlier
   * entry at once, the later one at once, and the later one in the end.
   */
  @JCStressTest
  @Outcome(id = "true, true, true", expect = ACCEPTABLE, desc = "The marker took both chunks")
  @Outcome(id = "true, false, true", expect = ACCEPTABLE, desc = "The later chunk waited")
  @Outcome(expect = FORBIDDEN, desc = "A chunk was lost")
  @State
  public static class FlushAgainstMarker {
    private final Mark mark = Mark.begin();
    private final long earlier = mark.cells.leaf();
    private final long later = mark.cells.leaf();

    public FlushAgainstMarker() {
      mark.barrier(0).afterUntracedRead(earlier);
      mark.flush(0);
      mark.barrier(0).afterUntracedRead(later);
    }

    @Actor
    public void mutator() {
      mark.flush(0);
    }

    @Actor
    public void marker(LLL_Result result) {
      mark.drain();
      result.r1 = mark.areMarked(earlier);
      result.r2 = mark.areMarked(later);
    }

    @Arbiter
    public void afterwards(LLL_Result result) {
      mark.drain();
      result.r3 = mark.areMarked(later);
      mark.give();
    }
  }

  /** Gives whether each mutator's entry is marked in the end. */
  @JCStressTest
  @Outcome(id = "true, true", expect = ACCEPTABLE, desc = "The marker got both chunks")
  @Outcome(expect = FORBIDDEN, desc = "One chunk displaced the other")
  @State
  public static class TwoFlushes {
    private final Mark mark = Mark.begin();
    private final long first = mark.barrier(0).afterUntracedRead(mark.cells.leaf());
    private final long second = mark.barrier(1).afterUntracedRead(mark.cells.leaf());

    @Actor
    public void first() {
      mark.flush(0);
    }

    @Actor
    public void second() {
      mark.flush(1);
    }

    @Arbiter
    public void afterwards(LL_Result result) {
      mark.drain();
      result.r1 = mark.areMarked(first);
      result.r2 = mark.areMarked(second);
      mark.give();
    }
  }

  /**
   * The only pointer to an object is overwritten as the marker comes to it. Gives whether the
   * object was marked before the mutator's chunk arrived, and after.
   */
  @JCStressTest
  @Outcome(id = "true, true", expect = ACCEPTABLE, desc = "The marker read the slot first")
  @Outcome(id = "false, true", expect = ACCEPTABLE, desc = "The barrier kept the object")
  @Outcome(expect = FORBIDDEN, desc = "An object of the snapshot would be swept")
  @State
  public static class OverwriteAgainstMarker {
    private final Mark mark = Mark.begin();
    private final long dropped = mark.cells.leaf();
    private final long holder = Refs.address(mark.root(mark.cells.pair(dropped, Refs.NULL)));

    @Actor
    public void mutator() {
      mark.barrier(0).write(holder, Refs.field(holder, 0), WriteBarrier.NO_CARD, Refs.NULL);
    }

    @Actor
    public void marker() {
      mark.drain();
    }

    @Arbiter
    public void afterwards(LL_Result result) {
      result.r1 = mark.areMarked(dropped);
      mark.finish();
      result.r2 = mark.areMarked(dropped);
      mark.give();
    }
  }
}
