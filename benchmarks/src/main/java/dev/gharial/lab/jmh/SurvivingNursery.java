package dev.gharial.lab.jmh;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.alloc.SegmentAllocator;
import dev.gharial.kernels.evacuate.CopyLoop;
import dev.gharial.kernels.evacuate.Evacuator;
import dev.gharial.kernels.evacuate.RememberedSet;
import dev.gharial.kernels.evacuate.Scavenger;
import dev.gharial.kernels.evacuate.ToSpace;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.SegmentPool;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;

/** A nursery in which everything is alive, and which can be put back as it was and copied again. */
final class SurvivingNursery implements ToSpace, AutoCloseable {
  /** The byte in {@link Spaces} of a large object that has been reached. */
  static final int RETAINED = Spaces.ofLevel(SegmentPool.LEVEL) | Spaces.IMMOVABLE;

  private final SegmentPool pool = new SegmentPool();
  private final BumpAllocator nursery = new BumpAllocator();
  private final SegmentAllocator segments;
  private final Evacuator evacuator;
  private final List<Long> large = new ArrayList<>();
  private final BitSet sizes = new BitSet();
  final boolean intoCells;
  private final long start;
  private final long saved;
  private long roots;
  private long rootsEnd;
  private long smallBytes;
  private boolean shortCuts;

  /**
   * Makes an empty nursery whose survivors go to {@code to-space} or into {@code segments}.
   *
   * @param capacity the {@link #room} of its objects, and a word for each root
   */
  SurvivingNursery(String destination, long capacity) {
    intoCells =
        switch (destination) {
          case "to-space" -> false;
          case "segments" -> true;
          default -> throw new IllegalArgumentException("objects go to to-space or segments");
        };
    Settings settings = Settings.parse(List.of());
    BlockAllocator blocks = pool.blocks();
    segments =
        new SegmentAllocator(settings.get(Flags.SIZE_CLASSES), settings.get(Flags.BITMAP), pool);
    evacuator = new Evacuator(this, SegmentPool.LEVEL, blocks);
    if (intoCells) {
      evacuator.promoteInto(segments);
    }
    evacuator.setLeastLevel(SegmentPool.LEVEL);
    start = blocks.allocate((int) Geometry.blocksFor(capacity));
    saved = scratch(capacity);
    for (long block = start; block < start + capacity; block += Geometry.BLOCK_BYTES) {
      Spaces.set(block, Spaces.NURSERY_SPACE);
    }
    nursery.setRange(start, start + capacity);
  }

  /** The most that an object takes up. A large one has blocks of its own. */
  static long room(long bytes) {
    return bytes <= Geometry.MAX_SMALL_BYTES ? bytes : bytes + 2 * Geometry.BLOCK_BYTES;
  }

  long allocate(long bytes) {
    if (bytes <= Geometry.MAX_SMALL_BYTES) {
      smallBytes += bytes;
      sizes.set((int) bytes);
      return take(bytes);
    }
    take(Memory.alignUp(nursery.cursor(), Geometry.BLOCK_BYTES) - nursery.cursor());
    large.add(take(Memory.alignUp(bytes, Geometry.BLOCK_BYTES)));
    return large.getLast();
  }

  private long take(long bytes) {
    if (!nursery.fits(bytes)) {
      throw new IllegalStateException("the nursery is full");
    }
    return nursery.take(bytes);
  }

  /** Keeps a copy of the objects, all of which these roots must reach. */
  void save(long... refs) {
    roots = nursery.cursor();
    for (long ref : refs) {
      Memory.store(take(Memory.WORD_BYTES), ref);
    }
    rootsEnd = nursery.cursor();
    Memory.copy(start, saved, rootsEnd - start);
  }

  /** Collects as for a lazy program from now on. */
  void takeShortCuts() {
    shortCuts = true;
    evacuator.setShortCuts(Evacuator.newShortCuts(true));
  }

  /** Undoes a collection. */
  void restore() {
    Memory.copy(saved, start, rootsEnd - start);
    for (int i = 0; i < large.size(); i++) {
      Spaces.set(large.get(i), Spaces.NURSERY_SPACE | Spaces.IMMOVABLE);
    }
    evacuator.allocator(SegmentPool.LEVEL).setRange(0, 0);
    segments.retireAll();
    pool.rewind(false);
  }

  /** Returns what copies everything out with a loop, and gives the bytes copied. */
  LongSupplier collector(CopyLoop loop) {
    Scavenger scavenger = loop.newScavenger(evacuator, new RememberedSet(pool.blocks()), true);
    return () -> collect(scavenger);
  }

  private long collect(Scavenger scavenger) {
    scavenger.scavengeRoots(roots, rootsEnd);
    boolean done = false;
    while (!done) {
      done = scavenger.drain(Scavenger.DRAIN_BUDGET);
    }
    return evacuator.takeCopiedBytes();
  }

  /** Returns the bytes that a collection has copied: all, less what short cuts left out. */
  long checked(long copied) {
    if (shortCuts ? copied > smallBytes : copied != smallBytes) {
      throw new IllegalStateException("copied " + copied + " bytes of " + smallBytes);
    }
    return copied;
  }

  /** The address of the first root, which the others follow. */
  long roots() {
    return roots;
  }

  /** The chunks that survivors go to, in order: enough for them all, whatever is left unused. */
  long[] toSpaceChunks() {
    pool.rewind(false);
    long count = Math.ceilDiv(smallBytes, Geometry.SEGMENT_BYTES - Geometry.MAX_SMALL_BYTES) + 1;
    if (intoCells) {
      count += count / 8 + sizes.cardinality();
    }
    long[] chunks = LongStream.generate(pool::take).limit(count).toArray();
    pool.rewind(false);
    return chunks;
  }

  /** Memory that is freed with the nursery. */
  long scratch(long bytes) {
    return pool.blocks().allocateMetadata((int) Geometry.blocksFor(bytes));
  }

  @Override
  public void refill(BumpAllocator allocator, int level) {
    long chunk = pool.take();
    allocator.setRange(chunk, chunk + Geometry.SEGMENT_BYTES);
  }

  @Override
  public boolean retain(long address, int level) {
    Spaces.set(address, RETAINED);
    return true;
  }

  @Override
  public void close() {
    pool.close();
  }
}
