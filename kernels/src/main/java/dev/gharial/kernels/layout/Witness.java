package dev.gharial.kernels.layout;

/**
 * Sees each object that a collector reaches, for a heap profile. A kernel that has a witness leaves
 * its fast loop out, so that loop never asks.
 */
@FunctionalInterface
public interface Witness {
  /** The object that was at {@code from} is alive, and now at {@code to}, which may be the same. */
  void reached(long from, long to, long header);
}
