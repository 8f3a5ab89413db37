package dev.gharial.lab.jmh;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.alloc.SegmentAllocator;
import dev.gharial.kernels.evacuate.Evacuator;
import dev.gharial.kernels.evacuate.RememberedSet;
import dev.gharial.kernels.evacuate.Scavenger;
import dev.gharial.kernels.evacuate.ToSpace;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.SegmentPool;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.storage.WordVector;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/** A nursery in which everything is alive, and which can be put back as it was and copied again. */
public final class SurvivingNursery implements ToSpace, AutoCloseable {

  private static final long CAPACITY = 5L << 20;

  private final SegmentPool pool = new SegmentPool();
  private final BumpAllocator nursery = new BumpAllocator();
  private final SegmentAllocator segments;
  private final Evacuator evacuator;
  private final Scavenger scavenger;
  private final SlotVisitor scavengeRoots;
  private final WordVector roots;
  private final long start;
  private final long saved;
  private long[] savedRoots = {};

  /** Makes an empty nursery whose survivors go to {@code to-space} or into {@code segments}. */
  public SurvivingNursery(String destination) {
    boolean nonmoving =
        switch (destination) {
          case "to-space" -> false;
          case "segments" -> true;
          default -> throw new IllegalArgumentException("objects go to to-space or segments");
        };
    Settings settings = Settings.parse(List.of());
    BlockAllocator blocks = pool.blocks();
    segments =
        new SegmentAllocator(settings.get(Flags.SIZE_CLASSES), settings.get(Flags.BITMAP), pool);
    evacuator = new Evacuator(this, segments, SegmentPool.LEVEL, nonmoving, blocks);
    evacuator.setLeastLevel(SegmentPool.LEVEL);
    scavenger =
        new Scavenger(evacuator, new RememberedSet(blocks), settings.get(Flags.EAGER_PROMOTION));
    scavengeRoots = scavenger::scavengeRoots;
    roots = new WordVector(blocks);
    start = blocks.allocate((int) Geometry.blocksFor(CAPACITY));
    saved = blocks.allocateMetadata((int) Geometry.blocksFor(CAPACITY));
    for (long block = start; block < start + CAPACITY; block += Geometry.BLOCK_BYTES) {
      Spaces.set(block, Spaces.NURSERY_SPACE);
    }
    nursery.setRange(start, start + CAPACITY);
  }

  public long allocate(long bytes) {
    if (!nursery.fits(bytes)) {
      throw new IllegalStateException("the nursery holds " + CAPACITY + " bytes at most");
    }
    return nursery.take(bytes);
  }

  /** Keeps a copy of the objects, all of which these roots must reach. */
  public void save(long... refs) {
    savedRoots = refs;
    Memory.copy(start, saved, usedBytes());
  }

  /** Undoes a collection. */
  public void restore() {
    Memory.copy(saved, start, usedBytes());
    roots.clear();
    for (long ref : savedRoots) {
      roots.push(ref);
    }
    evacuator.allocator(SegmentPool.LEVEL).setRange(0, 0);
    segments.retireAll();
    pool.rewind(false);
  }

  /** Copies everything out, and returns the bytes copied. */
  public long collect() {
    roots.forEachRoot(scavengeRoots);
    boolean done = false;
    while (!done) {
      done = scavenger.drain(Scavenger.DRAIN_BUDGET);
    }
    long copied = evacuator.takeCopiedBytes();
    if (copied != usedBytes()) {
      throw new IllegalStateException("copied " + copied + " bytes of " + usedBytes());
    }
    return copied;
  }

  /** The address of the first root. It holds until the next {@link #restore}. */
  public long rootSlot() {
    List<Long> firsts = new ArrayList<>();
    roots.forEachRoot((first, end) -> firsts.add(first));
    return firsts.getFirst();
  }

  /** The chunks that survivors go to, in order: enough for them all, and one to spare. */
  public long[] toSpaceChunks() {
    pool.rewind(false);
    long count = Math.ceilDiv(usedBytes(), Geometry.SEGMENT_BYTES - Geometry.MAX_SMALL_BYTES) + 1;
    long[] chunks = LongStream.generate(pool::take).limit(count).toArray();
    pool.rewind(false);
    return chunks;
  }

  /** Memory that is freed with the nursery. */
  public long scratch(long bytes) {
    return pool.blocks().allocateMetadata((int) Geometry.blocksFor(bytes));
  }

  private long usedBytes() {
    return nursery.cursor() - start;
  }

  @Override
  public void refill(BumpAllocator allocator, int level) {
    long chunk = pool.take();
    allocator.setRange(chunk, chunk + Geometry.SEGMENT_BYTES);
  }

  @Override
  public boolean retain(long address, int level) {
    throw new IllegalStateException("this nursery has no large objects");
  }

  @Override
  public void close() {
    pool.close();
  }
}
