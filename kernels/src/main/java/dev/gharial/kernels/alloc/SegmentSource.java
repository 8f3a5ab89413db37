package dev.gharial.kernels.alloc;

/** Supplies a {@link SegmentAllocator} with segments, and takes them back. */
public interface SegmentSource {
  /** Returns an active segment of the class, or 0 if there is none. */
  long takeActive(int sizeClass);

  /** Returns a segment of the class with no marks, whose cursor is at its start. */
  long takeFree(int sizeClass);

  /** Takes back a segment that is no longer current. Its descriptor has its cursor. */
  void retire(long segment);
}
