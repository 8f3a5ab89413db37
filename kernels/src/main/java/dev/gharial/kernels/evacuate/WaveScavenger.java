package dev.gharial.kernels.evacuate;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;

/**
 * Copies {@linkplain DepthFirstCopier depth first} where objects lie near what they point to, and
 * in prefetched {@linkplain WaveCopier waves} where they are scattered. It tells which from the
 * pointers of one object in each step.
 */
final class WaveScavenger extends Scavenger {
  private static final int DEPTH_FIRST_SLOTS = 128;

  /** The bound on {@link #farness}, and so how many pointers it takes to change loops. */
  private static final int MOST_FARNESS = 32;

  /** Objects count as scattered if over this many pointers are far for each that is near. */
  private static final int FAR_PER_NEAR = 2;

  private static final int SAMPLED_BYTES = 8 * WORD_BYTES;

  private final DepthFirstCopier depthFirst;
  private final WaveCopier waves = new WaveCopier(this);
  private int farness;

  WaveScavenger(Parts parts) {
    super(parts);
    depthFirst = new DepthFirstCopier(evacuator, parts.eagerPromotion());
  }

  @Override
  boolean step() {
    boolean empty = stack.isEmpty();
    if (waves.isWaiting()) {
      sample(waves.firstWaiting());
    } else if (empty) {
      return false;
    } else {
      sample(Memory.load(stack.top(), 0));
    }
    return waves.step(farness > 0) || depthFirst.copySome(DEPTH_FIRST_SLOTS) || super.step();
  }

  /** Looks at the first few fields of an entry's referent. */
  private void sample(long entry) {
    long ref = entry < 0 ? Refs.NULL : Memory.load(entry, 0);
    long header = Memory.load(ref, 0);
    if (Spaces.of(ref) >= 0 || (header & Evacuator.NOT_PLAIN) != 0) {
      return;
    }
    for (long offset = Math.min(Header.pointerBytes(header), SAMPLED_BYTES);
        offset != 0;
        offset -= WORD_BYTES) {
      long field = Memory.load(ref, offset);
      if (Spaces.of(field) < 0) {
        int change = Math.abs(field - ref) < Geometry.BLOCK_BYTES ? -FAR_PER_NEAR : 1;
        farness = Math.clamp(farness + change, -MOST_FARNESS, MOST_FARNESS);
      }
    }
  }
}
