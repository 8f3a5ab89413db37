package dev.gharial.kernels.layout;

/** Receives runs of adjacent pointer slots. */
@FunctionalInterface
public interface SlotVisitor {
  /** Visits the slots from {@code first} up to, but not including, {@code end}. */
  void visit(long first, long end);
}
