package dev.gharial.kernels.evacuate;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Prefetch;
import dev.gharial.kernels.memory.WordStack;

/**
 * Takes slots from the stack a <em>wave</em> at a time, and prefetches their referents while a
 * {@link NearCopier} copies those of the wave before.
 *
 * <p>It prefetches the whole region that the copier may follow pointers within. The more an entry
 * has lately led to, the larger the region: up to a block where objects lie as they were built.
 * Where they are scattered, a {@link ScatteredCopier} takes most of the full waves instead.
 */
final class WaveScavenger extends Scavenger {
  private static final int WAVE_BYTES = 32 * WORD_BYTES;

  /** From an entry to what its slot held, and to that one's region. Two waves share a chunk. */
  private static final int REFERENT = 2 * WAVE_BYTES;

  private static final int REGION = 4 * WAVE_BYTES;

  private static final int LINE_BYTES = 64;

  /** A region is up to this many times the bytes that an entry leads to. */
  private static final int SPAN = 8;

  /** Objects are scattered if an entry leads to fewer bytes than this, on average. */
  private static final int SCATTERED_BYTES = 40;

  /** One wave in this many goes to the near copier all the same, which measures that. */
  private static final int SAMPLING = 32;

  /** Stands for the size of a region in a wave that has none. */
  private static final int SCATTERED = 0;

  private final NearCopier copier = new NearCopier(this);
  private final ScatteredCopier scatteredCopier = new ScatteredCopier(this);
  private int waves;

  /** The wave whose referents are on their way. */
  private long comingFirst;

  private long comingEnd;
  private long comingRegionBytes = LINE_BYTES;

  /** {@link #SPAN} times a moving average of the bytes copied for each entry. */
  private long spanBytes = SPAN * SCATTERED_BYTES;

  WaveScavenger(Parts parts) {
    super(parts);
  }

  @Override
  boolean step() {
    if (stack.isEmpty() && comingFirst == comingEnd) {
      return false;
    }
    if (comingFirst == 0) {
      comingFirst = evacuator.chunks.takeChunk();
      comingEnd = comingFirst;
      copier.placeStack(evacuator.chunks.takeChunk());
    }
    long first = comingFirst;
    long end = comingEnd;
    long regionBytes = comingRegionBytes;
    comingFirst = first ^ WAVE_BYTES;
    comingEnd = takeWave(comingFirst);
    comingRegionBytes = chooseRegion(comingEnd - comingFirst == WAVE_BYTES);
    if (comingEnd != comingFirst) {
      Prefetch.objects(comingFirst + REFERENT, comingEnd - WORD_BYTES + REFERENT);
      if (comingRegionBytes > LINE_BYTES) {
        prefetchRegions(comingFirst, comingEnd, comingRegionBytes);
      }
    }
    if (regionBytes == SCATTERED) {
      scatteredCopier.copyAll(first, end);
    } else if (first != end) {
      long before = evacuator.copiedBytes;
      for (long rest = end; rest != first; ) {
        rest = copyGroup(first, rest, regionBytes);
      }
      spanBytes += (evacuator.copiedBytes - before) * WORD_BYTES / (end - first) - spanBytes / SPAN;
    }
    return true;
  }

  private long chooseRegion(boolean full) {
    return full && spanBytes < SPAN * SCATTERED_BYTES && ++waves % SAMPLING != 0
        ? SCATTERED
        : Math.clamp(Long.highestOneBit(spanBytes), LINE_BYTES, Geometry.BLOCK_BYTES);
  }

  /** Pops a wave, loads its referents, and returns where it ends. */
  private long takeWave(long wave) {
    long bytes = Math.min((long) WordStack.wordsInChunk(stack.top()) * WORD_BYTES, WAVE_BYTES);
    long top = stack.top() - bytes;
    stack.setTop(top);
    for (long offset = 0; offset != bytes; offset = offset + WORD_BYTES & Header.OFFSET_MASK) {
      long entry = Memory.load(top + WORD_BYTES, offset);
      Memory.store(wave, offset, entry);
      Memory.store(wave + REFERENT, offset, entry < 0 ? Refs.NULL : Memory.load(entry, 0));
    }
    return wave + bytes;
  }

  private static void prefetchRegions(long first, long end, long regionBytes) {
    for (long at = first; at != end; at += WORD_BYTES) {
      Memory.store(at, REGION, Memory.load(at, REFERENT) & -regionBytes);
    }
    for (long line = 0; line != regionBytes; line += LINE_BYTES) {
      Prefetch.entries(first + REGION, end - WORD_BYTES + REGION, line, 0);
    }
  }

  /**
   * Scavenges the last entry of a wave, and the others that go the same way: from the same space to
   * the same level. Returns where the rest of the wave ends.
   */
  private long copyGroup(long first, long end, long regionBytes) {
    long last = end - WORD_BYTES;
    long model = Memory.load(last, 0);
    int space = Spaces.of(Memory.load(last, REFERENT));
    int level = plainDestination(model, space);
    if (level == Spaces.NONE) {
      scavenge(model);
      return last;
    }
    long rest = first;
    for (long at = first; at != end; at += WORD_BYTES) {
      long entry = Memory.load(at, 0);
      long ref = Memory.load(at, REFERENT);
      if (PendingSlots.areAlike(entry, model) && Spaces.of(ref) == space) {
        copier.push(entry, ref);
      } else {
        Memory.store(rest, 0, entry);
        Memory.store(rest, REFERENT, ref);
        rest += WORD_BYTES;
      }
    }
    copier.copyAll(space, level, regionBytes);
    return rest;
  }
}
