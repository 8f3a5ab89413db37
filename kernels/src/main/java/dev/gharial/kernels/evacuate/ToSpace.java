package dev.gharial.kernels.evacuate;

import dev.gharial.kernels.alloc.BumpAllocator;

/** What an {@link Evacuator} needs from the owner of the heap's blocks. */
public interface ToSpace {
  /** Gives {@code allocator} a new range at a level, with room for any small object. */
  void refill(BumpAllocator allocator, int level);

  /**
   * Keeps a condemned, immovable object where it is, and raises it to a level.
   *
   * @return whether the caller must scavenge it, which is true for one caller only
   */
  boolean retain(long address, int level);
}
