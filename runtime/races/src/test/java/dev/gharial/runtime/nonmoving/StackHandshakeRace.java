package dev.gharial.runtime.nonmoving;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.gharial.kernels.layout.Frames;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Stacks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.races.Cells;
import java.util.BitSet;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LLL_Result;

/**
 * A mutator overwrites a frame's pointer, with no barrier, as the marker comes to the stack. What
 * it writes is the address of a dead object, as any number might be. Gives whether the marker alone
 * marked the old referent, whether that is marked in the end, and whether the dead object is.
 */
@JCStressTest
@Outcome(id = "true, true, false", expect = ACCEPTABLE, desc = "The marker scanned the stack")
@Outcome(id = "false, true, false", expect = ACCEPTABLE, desc = "The mutator scanned it")
@Outcome(expect = FORBIDDEN, desc = "The stack was scanned while it was being written")
@State
public class StackHandshakeRace {
  private static final int FRAME_WORDS = 2;
  private static final int CHUNK_BYTES = Stacks.CHUNK_FIELD_BYTES + FRAME_WORDS * Memory.WORD_BYTES;

  /** The first word of a frame whose second is a pointer. */
  private static final long FRAME =
      Frames.describe(
          Cells.BLOCKS.allocateMetadata(1),
          FRAME_WORDS,
          BitSet.valueOf(new long[] {0b10}),
          Refs.NULL,
          0);

  private final Mark mark = Mark.begin();
  private final long live = mark.cells.leaf();
  private final long dead = mark.cells.leaf();
  private final long chunk = mark.cells.cell();
  private final long frame = chunk + Stacks.CHUNK_FIELD_BYTES;

  public StackHandshakeRace() {
    Stacks.initialize(chunk, CHUNK_BYTES);
    Memory.store(frame, FRAME);
    Memory.store(Refs.field(frame, 0), live);
    Stacks.setTop(chunk, frame);
    mark.root(chunk);
  }

  @Actor
  public void mutator() {
    mark.barrier(0).beforeWritingStack(chunk);
    Memory.store(Refs.field(frame, 0), dead);
  }

  @Actor
  public void marker() {
    mark.drain();
  }

  @Arbiter
  public void afterwards(LLL_Result result) {
    result.r1 = mark.areMarked(live);
    mark.finish();
    result.r2 = mark.areMarked(live);
    result.r3 = mark.areMarked(dead);
    mark.give();
  }
}
