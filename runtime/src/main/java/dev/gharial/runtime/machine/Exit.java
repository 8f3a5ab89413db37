package dev.gharial.runtime.machine;

/** Why the interpreter returned to its worker. */
enum Exit {
  /** It has run for a while, and the worker should look around. */
  REST,
  /** It needs more of the nursery. */
  HEAP,
  /** It needs another stack chunk. */
  STACK,
  /** The value is a thunk that some thread is evaluating. */
  BLACKHOLE,
  /** The top frame is that of a primitive. */
  PRIMITIVE,
  /** The value was returned to a frame that the worker deals with. */
  FRAME,
  /** The program made a mistake. */
  ERROR,
  DIVIDE_BY_ZERO
}
