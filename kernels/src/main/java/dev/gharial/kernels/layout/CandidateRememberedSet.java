package dev.gharial.kernels.layout;

import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.WordStack;

/**
 * The pointers from old objects into {@linkplain Spaces#isCandidate evacuation candidates} that one
 * thread has seen. An entry is two words: the holder, then its slot.
 *
 * <p>A stack's words change their meaning, so for a stack the second word is the segment instead,
 * with {@link #WHOLE_HOLDER} set.
 */
public final class CandidateRememberedSet {
  public static final long WHOLE_HOLDER = 1;

  /**
   * A segment that more slots than this point into stays, since they could not all be mended in
   * time.
   */
  public static final int MOST_PER_SEGMENT =
      2 * (int) Geometry.SEGMENT_BYTES / Geometry.MIN_OBJECT_BYTES;

  private final WordStack entries;
  private final ChunkSource chunks;

  public CandidateRememberedSet(ChunkSource chunks) {
    this.chunks = chunks;
    entries = new WordStack(chunks);
  }

  /** Notes each of an old object's slots that crosses. */
  public void note(long holder, long first, long end) {
    for (long slot = first; slot != end; slot += Memory.WORD_BYTES) {
      long ref = Memory.load(Refs.address(slot));
      if (Spaces.isCandidate(ref)) {
        add(holder, slot, Geometry.segmentOf(ref));
      }
    }
  }

  private void add(long holder, long slot, long segment) {
    if (chunks.isScarce()) {
      Descriptors.setPopular(segment, true);
    } else if (count(segment)) {
      entries.push(
          Header.is(Memory.load(holder), ClosureType.STACK) ? segment | WHOLE_HOLDER : slot);
      entries.push(holder);
    }
  }

  /** Counts one more reference to a segment, and returns whether the segment can still leave. */
  public static boolean count(long segment) {
    // Racing threads may lose a count, which is only an estimate, but not the flag.
    int count = Descriptors.candidateSlots(segment);
    if (count < MOST_PER_SEGMENT) {
      Descriptors.setCandidateSlots(segment, count + 1);
    } else {
      Descriptors.setPopular(segment, true);
    }
    return count < MOST_PER_SEGMENT;
  }

  /** Pops come in pairs: a holder, and then its slot. */
  public WordStack entries() {
    return entries;
  }
}
