package dev.gharial.kernels.memory;

/**
 * A constant of an enum that lists the variants of a kernel. Flags, tests and the lab find every
 * variant from that list.
 */
public interface KernelVariant {

  Needs needs();

  default boolean isAvailable() {
    return needs().isMet();
  }
}
