package dev.gharial.runtime;

/**
 * One thread's access to a {@link Heap}. Only the thread that attached it may use it.
 *
 * <h2>References</h2>
 *
 * <p>A reference is a {@code long}. Objects move, so <strong>a reference is valid only until this
 * mutator next allocates, collects, reaches a {@link #safepoint} or {@link #stepOut steps
 * out}</strong>. References passed to an allocating method are safe during that call. To keep one
 * longer, {@link #push} it or make a {@link #newHandle handle}, and read it back afterwards. Two
 * valid references are equal if they refer to the same object.
 *
 * <p>Array indices are always checked. Stale references, wrong fields and objects of the wrong kind
 * are checked only under the flag {@code --checked}; without it they can corrupt the heap, though
 * not the JVM.
 *
 * <p>Every allocating method may throw {@link HeapExhaustedException}. So may a long run of pushes,
 * new handles or pointer writes with no safepoint; the call that throws has then changed nothing.
 *
 * <p>Any method may throw {@link StackOverflowError} or {@link OutOfMemoryError}, and the heap is
 * then intact, or else every later use of it throws {@link HeapCorruptedException}.
 *
 * <h2>Sharing between threads</h2>
 *
 * <p>Pass a reference to another mutator through the heap or a handle, never as a {@code long}.
 * Every pointer write is a release, and every read of a variable, an element or a handle is an
 * acquire, so the reader sees the object as the writer left it. Words and bytes are plain memory. A
 * race may lose a write, but cannot damage the heap.
 *
 * <p>The fields of a constructor are read plainly, so fill them in before publishing it. No object
 * moves between two safepoints of the caller, so a reference that was just read is a sound expected
 * value for {@link #exchangeVariable} and {@link #exchangeElement}.
 *
 * <h2>After closing</h2>
 *
 * <p>Once a mutator or its heap is closed, most methods throw {@link IllegalStateException}, but
 * the fastest do not check. Reads may return anything. Writes of words and bytes may reach memory
 * that another heap owns. If another thread has since attached to the same heap, allocation and
 * root operations may act on that thread's nursery and roots.
 */
public sealed interface Mutator extends AutoCloseable permits DirectMutator, CheckedMutator {
  /** The reference to no object. */
  long NULL = 0;

  /** The {@link #typeOf type} of {@link #NULL}. */
  int NULL_TYPE = -1;

  /** The {@link #typeOf type} of a byte array. */
  int BYTES_TYPE = -2;

  /** The {@link #typeOf type} of a variable. */
  int VARIABLE_TYPE = -3;

  /** The {@link #typeOf type} of an array. */
  int ARRAY_TYPE = -4;

  /** The {@link #typeOf type} of a small array. */
  int SMALL_ARRAY_TYPE = -5;

  /** The {@link #typeOf type} of a compact region. */
  int COMPACT_TYPE = -6;

  /** The {@link #typeOf type} of a weak pointer. */
  int WEAK_TYPE = -7;

  /** The {@link #typeOf type} of a foreign pointer. */
  int FOREIGN_TYPE = -8;

  /** The {@link #typeOf type} of a stable name. */
  int STABLE_NAME_TYPE = -9;

  /** The {@link #typeOf type} of a CAF. */
  int CAF_TYPE = -10;

  /** Allocates a constructor whose fields are all {@link #NULL} or zero. */
  long allocate(Shape shape);

  /** Allocates a constructor from its one field, a reference or a word as the shape says. */
  long construct(Shape shape, long a);

  /** Allocates a constructor from its two fields. */
  long construct(Shape shape, long a, long b);

  /** Allocates a constructor from its three fields. */
  long construct(Shape shape, long a, long b, long c);

  /** Allocates a constructor from its four fields. */
  long construct(Shape shape, long a, long b, long c, long d);

  /** Allocates a constructor from its five fields. For more, use {@link #allocate}. */
  long construct(Shape shape, long a, long b, long c, long d, long e);

  /** Reads a pointer field. Fields of both kinds are numbered together, from 0. */
  long getPointer(long constructor, int field);

  /** Reads a word field. */
  long getWord(long constructor, int field);

  /**
   * Writes a pointer field. A compact object refuses, and a static one takes only static objects.
   *
   * <p>A pointer field holds a reference or {@link #NULL}, and never a tagged integer: the
   * collectors follow every other value.
   */
  void setPointer(long constructor, int field, long ref);

  /** Writes a word field. */
  void setWord(long constructor, int field, long word);

  /** Reads a word field as a {@code double}. */
  default double getDouble(long constructor, int field) {
    return Double.longBitsToDouble(getWord(constructor, field));
  }

  /** Writes a {@code double} to a word field, bit for bit. */
  default void setDouble(long constructor, int field, double value) {
    setWord(constructor, field, Double.doubleToRawLongBits(value));
  }

  /**
   * The type of any reference, to switch on: a constructor's {@link Shape#number}, or one of the
   * negative constants such as {@link #BYTES_TYPE}. It takes no load for the numbers up to 5, and
   * no look-up for anything.
   */
  int typeOf(long ref);

  /** The {@link Shape#number} of a constructor. */
  int number(long constructor);

  /** The shape of a constructor. */
  Shape shapeOf(long constructor);

  /** The kind of any object. */
  ObjectKind kindOf(long ref);

  /** Allocates a byte array with every byte set to {@code fill}. */
  long newBytes(long length, byte fill);

  /** The length of a byte array. */
  long byteLength(long bytes);

  /** Reads one byte. */
  byte getByte(long bytes, long offset);

  /** Writes one byte. */
  void setByte(long bytes, long offset, byte value);

  /** Reads eight bytes at any offset, little-endian. */
  long getLong(long bytes, long offset);

  /** Writes eight bytes at any offset, little-endian. */
  void setLong(long bytes, long offset, long value);

  /** Reads a {@code double} at any offset of a byte array. */
  default double getDoubleAt(long bytes, long offset) {
    return Double.longBitsToDouble(getLong(bytes, offset));
  }

  /** Writes a {@code double} at any offset of a byte array. */
  default void setDoubleAt(long bytes, long offset, double value) {
    setLong(bytes, offset, Double.doubleToRawLongBits(value));
  }

  /** Copies {@code count} bytes from a byte array in the heap into a Java array. */
  void readBytes(long bytes, long offset, byte[] target, int at, int count);

  /** Copies {@code count} bytes from a Java array into a byte array in the heap. */
  void writeBytes(long bytes, long offset, byte[] source, int at, int count);

  /**
   * Shortens a byte array in place.
   *
   * <p>A large array gives its end back as in {@link #shrink}. A pinned one does not, since foreign
   * code may hold all of it.
   */
  void shrinkBytes(long bytes, long length);

  /** Allocates a mutable variable. */
  long newVariable(long ref);

  /** Reads a variable. */
  long getVariable(long variable);

  /** Writes a variable. */
  void setVariable(long variable, long ref);

  /** Atomically writes a variable if it holds {@code expected}, and returns what it held. */
  long exchangeVariable(long variable, long expected, long ref);

  /**
   * Allocates a mutable array. Writes to it are remembered eight elements at a time.
   *
   * <p>Under the non-moving collector, an array of more than 32,768 elements is born in the oldest
   * generation, so that no pause scans it whole. Only a major collection frees it, and other
   * mutators may collect while it is filled. Above 40,960 elements, a young {@code element} is
   * first promoted by one or two minor collections.
   */
  long newArray(int length, long element);

  /**
   * Allocates a mutable array that, up to 4,096 elements, is smaller but is rescanned whole after a
   * write.
   */
  long newSmallArray(int length, long element);

  /** The length of either kind of pointer array. */
  int length(long array);

  /** Reads an element. */
  long getElement(long array, int index);

  /** Writes an element of an array that is not frozen. */
  void setElement(long array, int index, long ref);

  /** Atomically writes an element if it is {@code expected}, and returns what it was. */
  long exchangeElement(long array, int index, long expected, long ref);

  /** Copies elements, as {@link System#arraycopy} does. */
  void copyElements(long source, int from, long target, int to, int count);

  /**
   * Shortens an array that is not frozen, in place.
   *
   * <p>A large array gives its end back at the next collection or, if a cycle is under way, when
   * the next cycle begins.
   */
  void shrink(long array, int length);

  /** Makes an array refuse writes, without copying it. */
  void freeze(long array);

  /** Makes a frozen array mutable again, without copying it. */
  void thaw(long array);

  /** Whether an array is frozen. */
  boolean isFrozen(long array);

  /**
   * Pushes a root on this mutator's stack of at most 2^26, and returns its index.
   *
   * <p>A pause scans the newest 2,000 roots at most. Older ones move, 1,000 at a time, into pages
   * of the oldest generation, which count as live bytes. There {@link #setRoot} costs a write
   * barrier.
   */
  int push(long ref);

  /** Removes the newest root, and returns what it now holds. */
  long pop();

  /** Reads a root by its index. */
  long getRoot(int index);

  /** Replaces a root. */
  void setRoot(int index, long ref);

  /** How many roots are on the stack, which is the index that the next will get. */
  int rootCount();

  /** Removes the root at {@code index} and all newer ones. */
  void popTo(int index);

  /** Begins a scope whose end drops every root that was pushed within it. */
  default RootFrame openFrame() {
    return new RootFrame(this, rootCount());
  }

  /**
   * Makes a root that is not tied to this mutator or to stack order. No object moves.
   *
   * <p>Handles lie in pages of 4,096, each of which takes 36 KiB of the heap and counts as live. A
   * major collection frees a page once all its handles are free.
   */
  Handle newHandle(long ref);

  /** Reads a handle. */
  long get(Handle handle);

  /** Replaces what a handle holds. */
  void set(Handle handle, long ref);

  /** Ends a handle. Any later use of it throws. */
  void free(Handle handle);

  /** Weak pointers and finalizers. */
  WeakPointers weakPointers();

  /** Stable pointers and stable names. */
  StableReferences stableReferences();

  /** Static objects, their reference tables, and CAFs. */
  StaticObjects staticObjects();

  /** Compact regions. */
  CompactRegions compactRegions();

  /** Pinned byte arrays and foreign pointers. */
  ForeignMemory foreignMemory();

  /** Labels for the heap profile. */
  CostCentres costCentres();

  /** Shows objects, and why they are alive. */
  Inspector inspector();

  /** Collects the nurseries now, along with whatever else is due. */
  void collectMinor();

  /** Reclaims everything that is unreachable, and waits until that is done. */
  void collect();

  /**
   * Lets a waiting collection go ahead. Call it now and then in long loops that do not allocate.
   */
  void safepoint();

  /**
   * Lets collections go ahead without this thread, until {@link #stepIn}. Call it before anything
   * that may block. The roots stay alive; nothing else here may be used in between.
   */
  void stepOut();

  /** Ends a {@link #stepOut}, waiting for any pause that is under way. */
  void stepIn();

  /** Drops this mutator's root stack, and frees its capability for another thread. */
  @Override
  void close();
}
