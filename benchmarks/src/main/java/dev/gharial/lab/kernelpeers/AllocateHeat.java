package dev.gharial.lab.kernelpeers;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.SegmentPool;
import dev.gharial.lab.kernelpeers.HeatResult.Role;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;

/** Short lists that die at once, made by {@link Mutator#construct} and by a C bump allocator. */
final class AllocateHeat implements Heat {
  private static final Shape LINK = Shape.of("Link", 1, 1);
  private static final int LINKS = 256;
  private static final long NURSERY_BYTES = 4L << 20;

  private final Heap heap = Heap.open("-A" + NURSERY_BYTES, "--warm-up=off");
  private final Mutator mutator = heap.attach();
  private final SegmentPool pool = new SegmentPool();
  private final Agreement agreement = new Agreement();
  private final int lists;

  AllocateHeat(int objects) {
    lists = Math.ceilDiv(objects, LINKS);
  }

  @Override
  public List<Side> sides(CLibrary library) {
    List<Side> sides = new ArrayList<>();
    sides.add(side("Gharial", Role.DEFAULT, this::constructLists));
    if (library.isLoaded()) {
      long model = mutator.construct(LINK, Mutator.NULL, 0);
      long start = pool.blocks().allocate((int) Geometry.blocksFor(NURSERY_BYTES));
      LongSupplier allocate =
          library.bind(
              "allocate_lists",
              Memory.BASE,
              start,
              start + NURSERY_BYTES,
              Geometry.SEGMENT_BYTES,
              Memory.load(Refs.address(model)),
              Refs.tag(model),
              lists,
              LINKS);
      sides.add(side("C", Role.PEER, allocate));
    }
    return sides;
  }

  private Side side(String name, Role role, LongSupplier allocate) {
    return new Side(name, role, "object", () -> trial(name, allocate));
  }

  private double trial(String name, LongSupplier allocate) {
    long pausedBefore = heap.statistics().totalPauseNanos();
    long start = System.nanoTime();
    long last = allocate.getAsLong();
    long nanos = System.nanoTime() - start;
    agreement.check(name, digest(last));
    // The C side has no collector.
    long paused = heap.statistics().totalPauseNanos() - pausedBefore;
    return (double) (nanos - paused) / lists / LINKS;
  }

  private long constructLists() {
    long list = Mutator.NULL;
    for (int made = 0; made < lists; made++) {
      list = constructList(mutator, made);
    }
    return list;
  }

  private static long constructList(Mutator mutator, long first) {
    long list = Mutator.NULL;
    for (int i = 0; i < LINKS; i++) {
      list = mutator.construct(LINK, list, first + i);
    }
    return list;
  }

  private static long digest(long list) {
    long digest = 0;
    for (long link = list; link != Refs.NULL; link = Memory.load(Refs.field(link, 0))) {
      digest = Agreement.mix(digest, Refs.tag(link));
      digest = Agreement.mix(digest, Memory.load(Refs.address(link)));
      digest = Agreement.mix(digest, Memory.load(Refs.field(link, 1)));
    }
    return digest;
  }

  @Override
  public void close() {
    pool.close();
    mutator.close();
    heap.close();
  }
}
