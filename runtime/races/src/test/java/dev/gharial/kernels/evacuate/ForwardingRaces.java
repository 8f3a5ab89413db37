package dev.gharial.kernels.evacuate;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.layout.StaticMarks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.races.Cells;
import dev.gharial.races.Pool;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LLL_Result;
import org.openjdk.jcstress.infra.results.LL_Result;

/** Two copying workers reach one object. Exactly one may claim it. */
public final class ForwardingRaces {
  private ForwardingRaces() {}

  /** Gives the copies made by each worker, and whether both were sent to the one whole copy. */
  @JCStressTest
  @Outcome(id = "1, 0, true", expect = ACCEPTABLE, desc = "The first worker copied it")
  @Outcome(id = "0, 1, true", expect = ACCEPTABLE, desc = "The second worker copied it")
  @Outcome(expect = FORBIDDEN, desc = "The object was split in two, or its copy is not whole")
  @State
  public static class GeneralPath {
    private final Copying copying = Copying.take();
    private final long content = copying.aged.leaf();
    private final long shared = copying.nursery.pair(Refs.NULL, content);
    private long firstCopy;
    private long secondCopy;

    @Actor
    public void first() {
      firstCopy = copying.first.evacuator.keep(shared);
    }

    @Actor
    public void second() {
      secondCopy = copying.second.evacuator.keep(shared);
    }

    @Arbiter
    public void afterwards(LLL_Result result) {
      result.r1 = copying.first.takeCopiedPairs();
      result.r2 = copying.second.takeCopiedPairs();
      result.r3 = firstCopy == secondCopy && Copying.isCopy(firstCopy, content);
      copying.give();
    }
  }

  /** Likewise in the scavenger's fast loop. The first worker comes to it through a parent. */
  @JCStressTest
  @Outcome(id = "2, 0, true", expect = ACCEPTABLE, desc = "The first copied it, after its parent")
  @Outcome(id = "1, 1, true", expect = ACCEPTABLE, desc = "The second worker copied it")
  @Outcome(expect = FORBIDDEN, desc = "The object was split in two, or a slot was left behind")
  @State
  public static class FastPath {
    private final Copying copying = Copying.take();
    private final long content = copying.aged.leaf();
    private final long shared = copying.nursery.pair(Refs.NULL, content);
    private final long parent = copying.nursery.pair(shared, Refs.NULL);
    private final long firstHolder = copying.aged.pair(parent, Refs.NULL);
    private final long secondHolder = copying.aged.pair(shared, Refs.NULL);

    @Actor
    public void first() {
      copying.first.scavenge(firstHolder);
    }

    @Actor
    public void second() {
      copying.second.scavenge(secondHolder);
    }

    @Arbiter
    public void afterwards(LLL_Result result) {
      long copy = Cells.field(secondHolder, 0);
      result.r1 = copying.first.takeCopiedPairs();
      result.r2 = copying.second.takeCopiedPairs();
      result.r3 =
          Cells.field(Cells.field(firstHolder, 0), 0) == copy && Copying.isCopy(copy, content);
      copying.give();
    }
  }

  /** A static object is claimed by its mark instead. Gives what each worker was told. */
  @JCStressTest
  @Outcome(id = "true, false", expect = ACCEPTABLE, desc = "The first worker scavenges it")
  @Outcome(id = "false, true", expect = ACCEPTABLE, desc = "The second worker scavenges it")
  @Outcome(expect = FORBIDDEN, desc = "Both scavenge it, or neither does")
  @State
  public static class StaticObject {
    private static final Pool<Cells> POOL = new Pool<>(() -> new Cells(Spaces.NONE));
    private static final long COLLECTION = 2;

    private final Cells cells = POOL.take().clear();
    private final long object = cells.cell() + StaticMarks.BYTES;

    public StaticObject() {
      Memory.store(object - StaticMarks.BYTES, COLLECTION - 1);
    }

    @Actor
    public void first(LL_Result result) {
      result.r1 = StaticMarks.claim(object, COLLECTION);
    }

    @Actor
    public void second(LL_Result result) {
      result.r2 = StaticMarks.claim(object, COLLECTION);
    }

    @Arbiter
    public void afterwards(LL_Result result) {
      POOL.give(cells);
    }
  }
}
