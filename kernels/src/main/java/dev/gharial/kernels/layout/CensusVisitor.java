package dev.gharial.kernels.layout;

/**
 * Sees each object that a collector reaches, for a heap profile. A kernel that has a census visitor
 * leaves its fast loop out, so that loop never asks.
 */
@FunctionalInterface
public interface CensusVisitor {
  /** The object that was at {@code from} is alive, and now at {@code to}, which may be the same. */
  void reached(long from, long to, long header);
}
