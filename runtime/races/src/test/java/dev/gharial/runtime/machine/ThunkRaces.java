package dev.gharial.runtime.machine;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.races.Cells;
import dev.gharial.runtime.mutator.MutatorParts;
import dev.gharial.runtime.mutator.WriteBarrier;
import dev.gharial.runtime.nonmoving.Mark;
import dev.gharial.runtime.objects.StaticArea;
import dev.gharial.runtime.wiring.Storage;
import java.util.List;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LLLL_Result;
import org.openjdk.jcstress.infra.results.LLL_Result;

/** Mutators claim and update thunks while the marker evaluates selectors and cuts them out. */
public final class ThunkRaces {
  private static final long THREAD = InfoTables.pointersFirst("Owner", ClosureType.THREAD, 0, 1, 0);
  private static final Storage HEAP = MutatorParts.unopened();
  private static final StaticArea STATICS = new StaticArea(HEAP.blocks, HEAP.generations);

  private ThunkRaces() {}

  /**
   * A root that holds a selector of a pair's first field. A mutator's own result is a separate
   * object, as an equal value would be, so that it shows who won.
   */
  private static final class Selection {
    final Mark mark = Mark.begin();
    final long selected = mark.cells.leaf();
    final long other = mark.cells.leaf();
    final long pair = mark.cells.pair(selected, other);
    final long selector =
        mark.cells.object(Thunks.SELECTOR, Refs.NULL, pair, Thunks.selection(Cells.PAIR, 0, 0));
    final long holder = Refs.address(mark.root(mark.cells.pair(selector, Refs.NULL)));
    final long own = mark.cells.leaf();
    final long thread = mark.cells.object(THREAD, Refs.NULL);

    Updates updates(int mutator) {
      return new Updates(
          mark.barrier(mutator),
          STATICS,
          queue -> {
            throw new IllegalStateException("no thread waits");
          });
    }

    String name(long ref) {
      List<Long> known = List.of(selected, other, selector, own, thread);
      return List.of("?", "selected", "other", "selector", "own", "thread")
          .get(known.indexOf(ref) + 1);
    }

    /** The selector's type and indirectee. */
    String thunk() {
      return Header.type(Memory.load(selector))
          + " "
          + name(Cells.field(selector, Thunks.INDIRECTEE));
    }

    String held() {
      return name(Cells.field(holder, 0));
    }

    /** Ends the race, and says whether all that was reachable at the snapshot is marked. */
    boolean finish() {
      mark.finish();
      boolean kept = mark.areMarked(selector, pair, selected, other);
      mark.give();
      return kept;
    }
  }

  /** Gives whether the mutator won, the thunk, what the root holds, and whether all is marked. */
  @JCStressTest
  @Outcome(
      id = "false, INDIRECTION selected, selected, true",
      expect = ACCEPTABLE,
      desc = "The marker evaluated it")
  @Outcome(
      id = "true, INDIRECTION own, (own|selector), true",
      expect = ACCEPTABLE,
      desc = "The mutator updated it")
  @Outcome(
      id = "true, INDIRECTION own, selected, true",
      expect = ACCEPTABLE_INTERESTING,
      desc = "The marker lost the thunk, and gave the root an equal value")
  @Outcome(expect = FORBIDDEN, desc = "Both won, or an object of the snapshot would be swept")
  @State
  public static class UpdateAgainstSelector {
    private final Selection heap = new Selection();
    private final Updates updates = heap.updates(0);

    @Actor
    public void mutator(LLLL_Result result) {
      result.r1 = updates.update(heap.selector, heap.own);
    }

    @Actor
    public void marker() {
      heap.mark.drain();
    }

    @Arbiter
    public void afterwards(LLLL_Result result) {
      result.r2 = heap.thunk();
      result.r3 = heap.held();
      result.r4 = heap.finish();
    }
  }

  /** Likewise when the mutator makes the selector a blackhole. */
  @JCStressTest
  @Outcome(
      id = "false, INDIRECTION selected, selected, true",
      expect = ACCEPTABLE,
      desc = "The marker evaluated it")
  @Outcome(
      id = "true, BLACKHOLE thread, selector, true",
      expect = ACCEPTABLE,
      desc = "The mutator claimed it")
  @Outcome(
      id = "true, BLACKHOLE thread, selected, true",
      expect = ACCEPTABLE_INTERESTING,
      desc = "The marker lost the thunk, and gave the root its value")
  @Outcome(expect = FORBIDDEN, desc = "Both won, a thread became a value, or an object is lost")
  @State
  public static class ClaimAgainstSelector {
    private final Selection heap = new Selection();
    private final Updates updates = heap.updates(0);

    @Actor
    public void mutator(LLLL_Result result) {
      result.r1 = updates.claim(heap.selector, heap.thread);
    }

    @Actor
    public void marker() {
      heap.mark.drain();
    }

    @Arbiter
    public void afterwards(LLLL_Result result) {
      result.r2 = heap.thunk();
      result.r3 = heap.held();
      result.r4 = heap.finish();
    }
  }

  /** Gives whether each mutator won, the thunk, and whether all is marked. */
  @JCStressTest
  @Outcome(id = "true, false, INDIRECTION own, true", expect = ACCEPTABLE, desc = "The first won")
  @Outcome(
      id = "false, true, INDIRECTION other, true",
      expect = ACCEPTABLE,
      desc = "The second won")
  @Outcome(expect = FORBIDDEN, desc = "The thunk had two values, or its free variable is lost")
  @State
  public static class TwoUpdates {
    private final Selection heap = new Selection();
    private final Updates first = heap.updates(0);
    private final Updates second = heap.updates(1);

    @Actor
    public void first(LLLL_Result result) {
      result.r1 = first.update(heap.selector, heap.own);
    }

    @Actor
    public void second(LLLL_Result result) {
      result.r2 = second.update(heap.selector, heap.other);
    }

    @Arbiter
    public void afterwards(LLLL_Result result) {
      result.r3 = heap.thunk();
      result.r4 = heap.finish();
    }
  }

  /**
   * A mutator writes the slot that the marker is pointing past a selector. Gives what the write
   * replaced or was about to, what the slot holds, and whether all is marked.
   */
  @JCStressTest
  @Outcome(id = "selector, own, true", expect = ACCEPTABLE, desc = "The mutator came first")
  @Outcome(id = "selected, own, true", expect = ACCEPTABLE, desc = "The marker came first")
  @Outcome(expect = FORBIDDEN, desc = "The marker undid a write, or an object is lost")
  @State
  public static class WriteAgainstShortCut {
    private final Selection heap = new Selection();
    private long before;

    @Actor
    public void mutator() {
      long slot = Refs.field(heap.holder, 0);
      before = Memory.loadAcquire(slot);
      heap.mark.barrier(0).write(heap.holder, slot, WriteBarrier.NO_CARD, heap.own);
    }

    @Actor
    public void marker() {
      heap.mark.drain();
    }

    @Arbiter
    public void afterwards(LLL_Result result) {
      result.r1 = heap.name(before);
      result.r2 = heap.held();
      result.r3 = heap.finish();
    }
  }
}
