package dev.gharial.kernels.mark;

/** When a referent's mark is tested. */
public enum Enqueue {
  /** When it is popped: every edge is pushed, and mark and object are touched together. */
  EDGE,
  /** Before it is pushed: each object is pushed once, but its mark cannot be prefetched. */
  NODE
}
