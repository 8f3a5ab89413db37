package dev.gharial.runtime.machine;

import java.util.List;
import java.util.stream.Stream;

/** Every primitive. A program names one by its place in the list. */
public final class Primitives {
  public static final List<Primitive> ALL =
      Stream.of(
              MemoryPrimitives.all(),
              CollectorPrimitives.all(),
              ThreadPrimitives.all(),
              MVarPrimitives.all(),
              Transactions.primitives(),
              TextPrimitives.all(),
              InspectPrimitives.all())
          .flatMap(List::stream)
          .toList();

  private Primitives() {}
}
