package dev.gharial.runtime.mutator;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;

/**
 * What a mutator changes at nearly every step: its place in the nursery, and the top of its root
 * stack. A mutator that is its own registers reaches them with one load and not two, which on the
 * path of every allocation is a third of the time.
 *
 * <p>{@link Capability#install} says which registers are in use. Any others refuse everything, so
 * their owner takes its slow paths. Each method moves the top last, so a stack overflow leaves it
 * undone.
 */
public class Registers extends BumpAllocator {
  /** The window of the {@link RootStack}: its first slot, its first free slot, and its end. */
  long rootBottom;

  long rootTop;
  long rootLimit;

  /** Where root 0 would be, if the window reached down to it. */
  long rootOrigin;

  public final boolean canPushRoot() {
    return rootTop != rootLimit;
  }

  /** Pushes what {@link #canPushRoot} has allowed, and returns its index. */
  public final int pushRoot(long ref) {
    long slot = rootTop;
    int index = indexOf(slot);
    Memory.store(Refs.address(slot), ref);
    rootTop = slot + WORD_BYTES;
    return index;
  }

  public final boolean canPopRoot() {
    return rootTop != rootBottom;
  }

  public final long popRoot() {
    long slot = rootTop - WORD_BYTES;
    long ref = Memory.load(Refs.address(slot));
    rootTop = slot;
    return ref;
  }

  public final int rootDepth() {
    return indexOf(rootTop);
  }

  /** Whether a root is in the window, so that {@link #windowSlot} holds it. */
  public final boolean isInWindow(int index) {
    long slot = slotOf(index);
    return slot >= rootBottom && slot < rootTop;
  }

  public final long windowSlot(int index) {
    return Refs.address(slotOf(index));
  }

  final long slotOf(int index) {
    return rootOrigin + (long) index * WORD_BYTES;
  }

  final int indexOf(long slot) {
    return (int) (slot - rootOrigin >> 3);
  }

  /** Takes over the window of other registers. */
  final void takeWindow(Registers other) {
    rootBottom = other.rootBottom;
    rootTop = other.rootTop;
    rootLimit = other.rootLimit;
    rootOrigin = other.rootOrigin;
    other.rootBottom = 0;
    other.rootTop = 0;
    other.rootLimit = 0;
    other.rootOrigin = 0;
  }
}
