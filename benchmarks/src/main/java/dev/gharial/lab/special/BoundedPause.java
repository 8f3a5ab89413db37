package dev.gharial.lab.special;

import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.Failures;
import dev.gharial.runtime.mutator.RootStack;
import dev.gharial.runtime.objects.Allocation;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.tracing.Census;
import dev.gharial.runtime.wiring.Storage;
import java.util.ArrayList;
import java.util.List;

/**
 * The minor and the snapshot pause beside a deep root stack, or an array that was just made. It
 * drives the storage itself, since a mutator cannot ask for a snapshot alone.
 */
final class BoundedPause implements Failures {
  /** What the size of a sample counts. */
  enum Load {
    ROOTS,
    FRESH_ARRAY
  }

  private static final int SURVIVORS = 2000;
  private static final int WARM_UP_ROUNDS = 100;
  private static final int CACHE_BYTES = 64 << 20;
  private static final int LINE_BYTES = 64;

  private final Storage storage;
  private final Capability capability;
  private final Allocation allocation;
  private final RootStack roots;
  private final Load load;
  private final int size;

  private record Side(BoundedPause heap, boolean snapshot) {}

  private BoundedPause(List<String> flags, Load load, int size) {
    this.load = load;
    this.size = size;
    List<String> all = new ArrayList<>(flags);
    // No cycle starts unasked, and none runs beside a pause.
    all.addAll(List.of("-O4g", "--collector-thread=off"));
    storage = new Storage(Settings.parse(all), this, Census.NONE);
    storage.open();
    capability = storage.attachments.attach();
    allocation = Allocation.of(storage.allocator, capability, null);
    roots = capability.roots;
  }

  static List<Sample> measure(List<String> flags, Load load, List<Integer> sizes, int rounds) {
    take(flags, load, sizes.subList(0, 1), WARM_UP_ROUNDS, new byte[0]);
    return take(flags, load, sizes, rounds, new byte[CACHE_BYTES]);
  }

  private static List<Sample> take(
      List<String> flags, Load load, List<Integer> sizes, int rounds, byte[] ballast) {
    List<BoundedPause> heaps = new ArrayList<>();
    try {
      sizes.forEach(size -> heaps.add(new BoundedPause(flags, load, size)));
      List<Side> sides = new ArrayList<>();
      for (BoundedPause heap : heaps) {
        heap.fill();
        sides.addAll(List.of(new Side(heap, false), new Side(heap, true)));
      }
      return Sample.inRounds(rounds, sides, side -> side.heap.sample(side.snapshot, ballast));
    } finally {
      heaps.forEach(heap -> heap.storage.close());
    }
  }

  /** Every root, and every element of an array, refers to one old object. */
  private void fill() {
    roots.push(chain(1));
    storage.plan.collectAll(capability);
    while (load == Load.ROOTS && roots.size() < size) {
      roots.push(roots.get(0));
    }
  }

  private long chain(int length) {
    long[] next = {Refs.NULL};
    for (int i = 0; i < length; i++) {
      next[0] = allocation.withFields(Allocation.VARIABLE, next, 1);
    }
    return next[0];
  }

  private Sample sample(boolean snapshot, byte[] ballast) {
    int base = roots.size();
    if (load == Load.FRESH_ARRAY) {
      roots.push(allocation.array(PointerArrays.ARRAY, size, roots.get(0)));
    }
    roots.push(chain(SURVIVORS));
    // Filling the larger heap empties the caches, so they are emptied for the smaller one too.
    for (int i = 0; i < ballast.length; i += LINE_BYTES) {
      ballast[i]++;
    }
    long cycles = storage.generations.majorCollections();
    long start = System.nanoTime();
    if (snapshot) {
      storage.safepoints.startCycle(capability);
    } else {
      storage.safepoints.collectMinor(capability);
    }
    long nanos = System.nanoTime() - start;
    Subject.require(
        storage.generations.majorCollections() == cycles + (snapshot ? 1 : 0),
        "the wrong pause was timed");
    verify(base);
    roots.truncate(base);
    storage.plan.collectAll(capability);
    return new Sample(snapshot ? "snapshot" : "minor", size, nanos / 1e3);
  }

  private void verify(int base) {
    int links = 0;
    for (long link = roots.pop(); link != Refs.NULL; link = Memory.load(Refs.field(link, 0))) {
      links++;
    }
    long last =
        load == Load.ROOTS
            ? roots.get(size - 1)
            : Memory.load(PointerArrays.slot(roots.get(base), size - 1L));
    Subject.require(links == SURVIVORS && last == roots.get(0), "the heap lost its contents");
  }

  @Override
  public RuntimeException exhausted(String message) {
    return new IllegalStateException(message);
  }

  @Override
  public RuntimeException corrupted(String message, Throwable cause) {
    return new IllegalStateException(message, cause);
  }
}
