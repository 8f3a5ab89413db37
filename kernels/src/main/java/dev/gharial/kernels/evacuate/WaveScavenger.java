package dev.gharial.kernels.evacuate;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Prefetch;

/**
 * Takes slots from the stack a <em>wave</em> at a time, and prefetches their referents while a
 * {@link NearCopier} copies those of the wave before.
 *
 * <p>It prefetches the whole region that the copier may follow pointers within. The more an entry
 * has lately led to, the larger the region: one line where objects are scattered, and up to a block
 * where they lie as they were built.
 */
final class WaveScavenger extends Scavenger {
  private static final int WAVE_BYTES = 32 * WORD_BYTES;

  /** From an entry to what its slot held, and to that one's region. Two waves share a chunk. */
  private static final int REFERENT = 2 * WAVE_BYTES;

  private static final int REGION = 4 * WAVE_BYTES;

  private static final int LINE_BYTES = 64;

  /** A region is up to this many times the bytes that an entry leads to. */
  private static final int SPAN = 8;

  private final NearCopier copier = new NearCopier(this);

  /** The wave whose referents are on their way. */
  private long comingFirst;

  private long comingEnd;
  private long comingRegionBytes = LINE_BYTES;

  /** {@link #SPAN} times a moving average of the bytes copied for each entry. */
  private long spanBytes;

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
    comingEnd = stack.popInto(comingFirst, WAVE_BYTES);
    comingRegionBytes = Math.clamp(Long.highestOneBit(spanBytes), LINE_BYTES, Geometry.BLOCK_BYTES);
    if (comingEnd != comingFirst) {
      announce(comingFirst, comingEnd, comingRegionBytes);
    }
    if (first != end) {
      long before = evacuator.copiedBytes;
      for (long rest = end; rest != first; ) {
        rest = copyGroup(first, rest, regionBytes);
      }
      spanBytes += (evacuator.copiedBytes - before) * WORD_BYTES / (end - first) - spanBytes / SPAN;
    }
    return true;
  }

  private static void announce(long first, long end, long regionBytes) {
    for (long at = first; at != end; at += WORD_BYTES) {
      long entry = Memory.load(at, 0);
      long ref = entry < 0 ? Refs.NULL : Memory.load(entry, 0);
      Memory.store(at, REFERENT, ref);
      Memory.store(at, REGION, ref & -regionBytes);
    }
    long last = end - WORD_BYTES;
    Prefetch.objects(first + REFERENT, last + REFERENT);
    for (long line = 0; regionBytes > LINE_BYTES && line != regionBytes; line += LINE_BYTES) {
      Prefetch.entries(first + REGION, last + REGION, line, 0);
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
    int level = evacuator.destination(space, PendingSlots.floor(model) & eagerMask);
    if (space >= 0 || (space & Spaces.IMMOVABLE) != 0 || level < PendingSlots.level(model)) {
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
