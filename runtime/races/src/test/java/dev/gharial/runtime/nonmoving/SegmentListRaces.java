package dev.gharial.runtime.nonmoving;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.races.Cells;
import dev.gharial.races.Pool;
import dev.gharial.runtime.blocks.GroupList;
import java.util.ArrayList;
import java.util.List;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LLL_Result;
import org.openjdk.jcstress.infra.results.L_Result;

/** Allocators and the collector share the lists of segments. Each segment must have one owner. */
public final class SegmentListRaces {
  private static final int SIZE_CLASS = 3;
  private static final Pool<Lists> POOL = new Pool<>(Lists::new);

  private SegmentListRaces() {}

  /** Empty lists, and two segments to put in them. */
  private static final class Lists {
    final Segments segments = new Segments(Cells.BLOCKS, SizeClasses.DENSE, Cells.OLD);
    final long older = segments.takeFree(SIZE_CLASS);
    final long newer = segments.takeFree(SIZE_CLASS);

    String name(long segment) {
      return segment == older ? "older" : segment == newer ? "newer" : segment == 0 ? "none" : "?";
    }

    /** Empties a list, and names what it held. A list that has become a ring is cut short. */
    String drain(GroupList list) {
      List<String> names = new ArrayList<>();
      while (!list.isEmpty() && names.size() < 3) {
        names.add(name(list.poll()));
      }
      return names.isEmpty() ? "none" : String.join(" ", names);
    }

    /** Names the segments that are still active or filled, and ends the race. */
    String finish() {
      GroupList left = new GroupList();
      segments.moveActiveTo(left);
      segments.moveFilledTo(left);
      String names = drain(left);
      POOL.give(this);
      return names;
    }
  }

  /** Gives the segment that each allocator took, and what is left. */
  @JCStressTest
  @Outcome(id = "older, newer, none", expect = ACCEPTABLE, desc = "The first allocator led")
  @Outcome(id = "newer, older, none", expect = ACCEPTABLE, desc = "The second allocator led")
  @Outcome(expect = FORBIDDEN, desc = "A segment was given out twice, or lost")
  @State
  public static class TwoAllocators {
    private final Lists lists = POOL.take();

    public TwoAllocators() {
      lists.segments.activate(lists.older);
      lists.segments.activate(lists.newer);
    }

    @Actor
    public void first(LLL_Result result) {
      result.r1 = lists.name(lists.segments.takeActive(SIZE_CLASS));
    }

    @Actor
    public void second(LLL_Result result) {
      result.r2 = lists.name(lists.segments.takeActive(SIZE_CLASS));
    }

    @Arbiter
    public void afterwards(LLL_Result result) {
      result.r3 = lists.finish();
    }
  }

  /** The sweep adds a segment as the last one goes. Gives two takings, and what is left. */
  @JCStressTest
  @Outcome(id = "older, newer, none", expect = ACCEPTABLE, desc = "The swept segment came in time")
  @Outcome(id = "older, none, newer", expect = ACCEPTABLE, desc = "It waits in the list")
  @Outcome(expect = FORBIDDEN, desc = "A segment was given out twice, or lost")
  @State
  public static class SweepAgainstAllocator {
    private final Lists lists = POOL.take();

    public SweepAgainstAllocator() {
      lists.segments.activate(lists.older);
    }

    @Actor
    public void sweep() {
      lists.segments.activate(lists.newer);
    }

    @Actor
    public void allocator(LLL_Result result) {
      result.r1 = lists.name(lists.segments.takeActive(SIZE_CLASS));
      result.r2 = lists.name(lists.segments.takeActive(SIZE_CLASS));
    }

    @Arbiter
    public void afterwards(LLL_Result result) {
      result.r3 = lists.finish();
    }
  }

  /** The sweep and an allocator each file a filled segment. Gives the list. */
  @JCStressTest
  @Outcome(id = "older newer", expect = ACCEPTABLE, desc = "The sweep filed first")
  @Outcome(id = "newer older", expect = ACCEPTABLE, desc = "The allocator filed first")
  @Outcome(expect = FORBIDDEN, desc = "A segment was lost, and would never be swept")
  @State
  public static class BothFile {
    private final Lists lists = POOL.take();

    @Actor
    public void sweep() {
      lists.segments.retire(lists.older);
    }

    @Actor
    public void allocator() {
      lists.segments.retire(lists.newer);
    }

    @Arbiter
    public void afterwards(L_Result result) {
      result.r1 = lists.finish();
    }
  }
}
