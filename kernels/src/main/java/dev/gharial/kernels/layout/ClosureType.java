package dev.gharial.kernels.layout;

/** The kinds of heap object, each with the layout that {@link Closures} reads it by. */
public enum ClosureType {
  CONSTRUCTOR(Layout.POINTERS_FIRST),
  SMALL_BITMAP_CONSTRUCTOR(Layout.SMALL_BITMAP),
  LARGE_BITMAP_CONSTRUCTOR(Layout.LARGE_BITMAP),
  BYTES(Layout.BYTES),
  VARIABLE(Layout.POINTERS_FIRST),
  ARRAY(Layout.CARDED_ARRAY),
  FROZEN_ARRAY(Layout.CARDED_ARRAY),
  SMALL_ARRAY(Layout.PLAIN_ARRAY),
  FROZEN_SMALL_ARRAY(Layout.PLAIN_ARRAY),
  PINNED_BYTES(Layout.BYTES),
  COMPACT(Layout.POINTERS_FIRST),
  WEAK(Layout.POINTERS_FIRST),
  FOREIGN(Layout.POINTERS_FIRST),
  STABLE_NAME(Layout.POINTERS_FIRST),
  FUNCTION(Layout.POINTERS_FIRST),
  PAP(Layout.POINTERS_FIRST),
  BYTE_CODE(Layout.POINTERS_FIRST),
  THREAD(Layout.POINTERS_FIRST),
  STACK(Layout.STACK),
  BLOCKING_QUEUE(Layout.POINTERS_FIRST),
  MVAR(Layout.POINTERS_FIRST),
  TVAR(Layout.POINTERS_FIRST),
  WAIT_ENTRY(Layout.POINTERS_FIRST),
  TRANSACTION(Layout.POINTERS_FIRST),
  TRANSACTION_CHUNK(Layout.POINTERS_FIRST),
  /** This and all that follow have the layout of {@link Thunks}. */
  CAF(Layout.POINTERS_FIRST),
  THUNK(Layout.POINTERS_FIRST),
  SELECTOR(Layout.POINTERS_FIRST),
  AP(Layout.POINTERS_FIRST),
  AP_STACK(Layout.FROZEN_STACK),
  BLACKHOLE(Layout.POINTERS_FIRST),
  INDIRECTION(Layout.POINTERS_FIRST);

  /** The ways in which a payload is laid out. */
  public enum Layout {
    /** Pointers, then other words; the info table has both counts. */
    POINTERS_FIRST,
    /** The info table's layout word has a bit for each word of the payload. */
    SMALL_BITMAP,
    /** The info table's layout word is the address of a longer bitmap. */
    LARGE_BITMAP,
    /** See {@link ByteArrays}. */
    BYTES,
    /** See {@link PointerArrays}. */
    CARDED_ARRAY,
    /** As {@link #CARDED_ARRAY}, with no cards. */
    PLAIN_ARRAY,
    /** See {@link Stacks}. */
    STACK,
    /** See {@link Stacks}. */
    FROZEN_STACK
  }

  private static final ClosureType[] ALL = values();

  private final Layout layout;

  ClosureType(Layout layout) {
    this.layout = layout;
  }

  static ClosureType of(int code) {
    return ALL[code];
  }

  public Layout layout() {
    return layout;
  }

  public boolean isConstructor() {
    return this == CONSTRUCTOR
        || this == SMALL_BITMAP_CONSTRUCTOR
        || this == LARGE_BITMAP_CONSTRUCTOR;
  }

  /** Whether it is, or was, a thunk. */
  public boolean isUpdatable() {
    return ordinal() >= CAF.ordinal();
  }

  /** Whether what it holds tends to be overwritten soon, and so should not be promoted eagerly. */
  public boolean isFickle() {
    return this == VARIABLE || this == STACK || this == THREAD;
  }

  public boolean isPointerArray() {
    return layout == Layout.CARDED_ARRAY || layout == Layout.PLAIN_ARRAY;
  }
}
