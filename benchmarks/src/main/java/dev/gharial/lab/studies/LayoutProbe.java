package dev.gharial.lab.studies;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.openjdk.jol.info.ClassLayout;

/** Measures what the workloads' objects take in a heap of ours, and as Java objects in this JVM. */
public final class LayoutProbe {
  /** The sizes of one shape. */
  public record Sizes(String shape, long gharialBytes, long javaBytes) {}

  private record Box(long value) {}

  private record Link(@Nullable Object next, long number) {}

  private record Tree(@Nullable Object left, @Nullable Object right) {}

  private record Node(
      @Nullable Object key,
      @Nullable Object value,
      @Nullable Object left,
      @Nullable Object right,
      long size) {}

  private LayoutProbe() {}

  /** Takes the file to write. */
  public static void main(String[] arguments) {
    // Without this, JOL cannot find the offset of a record's field.
    System.setProperty("jol.magicFieldOffset", "true");
    JsonFiles.write(Path.of(arguments[0]), measure());
  }

  static List<Sizes> measure() {
    try (Heap heap = Heap.open("--warm-up=off");
        Mutator mutator = heap.attach()) {
      Sizer sizer =
          (shape, twin, allocation) -> {
            long before = heap.statistics().allocatedBytes();
            allocation.accept(mutator);
            return new Sizes(
                shape,
                heap.statistics().allocatedBytes() - before,
                ClassLayout.parseInstance(twin).instanceSize());
          };
      return List.of(
          sizer.of("boxed number", new Box(0), m -> m.allocate(Shape.of("Box", 0, 1))),
          sizer.of("list link", new Link(null, 0), m -> m.allocate(Shape.of("Link", 1, 1))),
          sizer.of("tree node", new Tree(null, null), m -> m.allocate(Shape.of("Tree", 2, 0))),
          sizer.of(
              "map node",
              new Node(null, null, null, null, 0),
              m -> m.allocate(Shape.of("Node", 4, 1))),
          sizer.of("variable", new AtomicReference<Object>(), m -> m.newVariable(Mutator.NULL)),
          sizer.of("16 pointers", new Object[16], m -> m.newArray(16, Mutator.NULL)),
          sizer.of("100 bytes", new byte[100], m -> m.newBytes(100, (byte) 0)));
    }
  }

  private interface Sizer {
    Sizes of(String shape, Object twin, Consumer<Mutator> allocation);
  }
}
