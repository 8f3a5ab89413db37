package dev.gharial.runtime.tracing;

import dev.gharial.kernels.layout.SlotVisitor;

/** Slots outside the heap that keep objects alive, and that a collection updates. */
@FunctionalInterface
public interface Roots {
  void forEachRoot(SlotVisitor visitor);
}
