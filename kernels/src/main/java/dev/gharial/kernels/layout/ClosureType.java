package dev.gharial.kernels.layout;

import java.util.List;

/**
 * The kinds of heap object. Each declares the layout that {@link Closures} reads it by, its role,
 * GHC's name for it, and the names of its first pointer fields. There may be 64, in any order: no
 * file holds a type's code.
 */
public enum ClosureType {
  CONSTRUCTOR(Layout.POINTERS_FIRST, Role.CONSTRUCTOR, "CONSTR"),
  SMALL_BITMAP_CONSTRUCTOR(Layout.SMALL_BITMAP, Role.CONSTRUCTOR, "CONSTR"),
  LARGE_BITMAP_CONSTRUCTOR(Layout.LARGE_BITMAP, Role.CONSTRUCTOR, "CONSTR"),
  BYTES(Layout.BYTES, Role.PLAIN, "ARR_WORDS"),
  VARIABLE(Layout.POINTERS_FIRST, Role.FICKLE, "MUT_VAR", "value"),
  ARRAY(Layout.CARDED_ARRAY, Role.PLAIN, "MUT_ARR_PTRS"),
  FROZEN_ARRAY(Layout.CARDED_ARRAY, Role.PLAIN, "MUT_ARR_PTRS_FROZEN"),
  SMALL_ARRAY(Layout.PLAIN_ARRAY, Role.PLAIN, "SMALL_MUT_ARR_PTRS"),
  FROZEN_SMALL_ARRAY(Layout.PLAIN_ARRAY, Role.PLAIN, "SMALL_MUT_ARR_PTRS_FROZEN"),
  PINNED_BYTES(Layout.BYTES, Role.INHERENT, "ARR_WORDS"),
  COMPACT(Layout.POINTERS_FIRST, Role.INHERENT, "COMPACT_NFDATA"),
  WEAK(Layout.POINTERS_FIRST, Role.INHERENT, "WEAK", "next to finalize, finalizer's environment"),
  FOREIGN(Layout.POINTERS_FIRST, Role.INHERENT, "ForeignPtr", "weak pointer"),
  STABLE_NAME(Layout.POINTERS_FIRST, Role.INHERENT, "STABLE_NAME"),
  FUNCTION(Layout.POINTERS_FIRST, Role.PLAIN, "FUN", "code"),
  PAP(Layout.POINTERS_FIRST, Role.PLAIN, "PAP", "function"),
  BYTE_CODE(Layout.POINTERS_FIRST, Role.PLAIN, "BCO", "reference table"),
  THREAD(
      Layout.POINTERS_FIRST,
      Role.RUNNING,
      "TSO",
      "first message, last message, next to run, stack, next value, exception, wait entry, transaction, registration"),
  STACK(Layout.STACK, Role.RUNNING, "STACK", "older chunk"),
  BLOCKING_QUEUE(
      Layout.POINTERS_FIRST, Role.INHERENT, "BLOCKING_QUEUE", "first waiter, last waiter, owner"),
  MVAR(Layout.POINTERS_FIRST, Role.INHERENT, "MVAR", "first waiter, last waiter, value"),
  TVAR(Layout.POINTERS_FIRST, Role.INHERENT, "TVAR", "first waiter, last waiter, value"),
  WAIT_ENTRY(
      Layout.POINTERS_FIRST,
      Role.INHERENT,
      "WAIT_ENTRY",
      "thread, payload, sibling, queue, next, previous"),
  TRANSACTION(Layout.POINTERS_FIRST, Role.INHERENT, "TREC_HEADER", "parent, outermost, log, index"),
  TRANSACTION_CHUNK(Layout.POINTERS_FIRST, Role.INHERENT, "TREC_CHUNK"),
  CAF(Layout.POINTERS_FIRST, Role.THUNK, "THUNK", "value, reference table"),
  THUNK(Layout.POINTERS_FIRST, Role.THUNK, "THUNK", "indirectee, code"),
  SELECTOR(Layout.POINTERS_FIRST, Role.THUNK, "THUNK_SELECTOR", "indirectee, selectee"),
  AP(Layout.POINTERS_FIRST, Role.THUNK, "AP", "indirectee, function"),
  AP_STACK(Layout.FROZEN_STACK, Role.THUNK, "AP_STACK", "indirectee, next value"),
  BLACKHOLE(Layout.POINTERS_FIRST, Role.THUNK, "BLACKHOLE", "owner"),
  INDIRECTION(Layout.POINTERS_FIRST, Role.THUNK, "IND", "value");

  private enum Role {
    CONSTRUCTOR,
    PLAIN,
    /** See {@link #isUpdatable}. */
    THUNK,
    /** See {@link #isFickle}. */
    FICKLE,
    /** See {@link #isInherentlyUsed}. */
    INHERENT,
    /** Part of a thread, which is both. */
    RUNNING
  }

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
  private final Role role;
  private final String ghcName;
  private final String fields;

  ClosureType(Layout layout, Role role, String ghcName) {
    this(layout, role, ghcName, "");
  }

  ClosureType(Layout layout, Role role, String ghcName, String fields) {
    this.layout = layout;
    this.role = role;
    this.ghcName = ghcName;
    this.fields = fields;
  }

  static ClosureType of(int code) {
    return ALL[code];
  }

  public Layout layout() {
    return layout;
  }

  /** Its band in a heap profile. A constructor has its own name there. */
  public String ghcName() {
    return ghcName;
  }

  public List<String> fieldNames() {
    return fields.isEmpty() ? List.of() : List.of(fields.split(", "));
  }

  public boolean isConstructor() {
    return role == Role.CONSTRUCTOR;
  }

  /** Whether it is, or was, a thunk, and so has the layout of {@link Thunks}. */
  public boolean isUpdatable() {
    return role == Role.THUNK;
  }

  /** Whether the runtime or foreign code uses such an object without telling a profile. */
  public boolean isInherentlyUsed() {
    return role == Role.INHERENT || role == Role.RUNNING;
  }

  /** Whether what it holds tends to be overwritten soon, and so should not be promoted eagerly. */
  public boolean isFickle() {
    return role == Role.FICKLE || role == Role.RUNNING;
  }

  public boolean isPointerArray() {
    return layout == Layout.CARDED_ARRAY || layout == Layout.PLAIN_ARRAY;
  }
}
