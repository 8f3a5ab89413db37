package dev.gharial.runtime;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.WriteBarrier;
import dev.gharial.runtime.objects.Allocation;
import dev.gharial.runtime.objects.ArrayAccess;
import dev.gharial.runtime.objects.BytesAccess;
import dev.gharial.runtime.objects.HandleTable;
import dev.gharial.runtime.objects.StaticArea;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.profile.Recorder;

/** The mutator at full speed: it trusts every reference that it is given. */
final class DirectMutator extends Attachment implements Mutator {
  private static final int MOST_FIELDS_AT_ONCE = 5;

  static {
    // A class whose initialiser meets a stack overflow is lost for good, so no fast path may be the
    // first to use one.
    ObjectKind.of(PointerArrays.apparentType(ByteArrays.HEADER));
    Closures.isPointerField(Allocation.VARIABLE, 0);
  }

  final Allocation allocation;
  final ReferenceCheck access;
  private final WeakPointers weakPointers;
  private final StableReferences stableReferences;
  private final StaticObjects staticObjects;
  private final CompactRegions compactRegions;
  private final ForeignMemory foreignMemory;
  private final CostCentres costCentres;
  private final Inspector inspector;
  private final HandleTable handles;

  private final long[] pendingFields = new long[MOST_FIELDS_AT_ONCE];

  DirectMutator(Heap heap, Capability capability) {
    super(heap.storage, capability);
    handles = heap.handles;
    allocation = Allocation.of(storage.allocator, capability, heap.profiler);
    Recorder recorder = heap.profiler == null ? null : heap.profiler.recorder();
    access = new ReferenceCheck(this, storage.settings.get(Flags.CHECKED), recorder);
    weakPointers = new WeakPointers(access, heap);
    stableReferences = new StableReferences(access, heap);
    staticObjects = new StaticObjects(access, heap);
    compactRegions = new CompactRegions(access, heap);
    foreignMemory = new ForeignMemory(access, weakPointers, heap);
    costCentres = new CostCentres(access, recorder);
    inspector = new Inspector(access, heap);
  }

  /** A mutator for a capability that was just attached. It is closed when that is detached. */
  static DirectMutator holding(Heap heap, Capability capability) {
    try {
      DirectMutator mutator = new DirectMutator(heap, capability);
      heap.storage.attachments.onDetach(capability, mutator::onDetach);
      capability.onFailure = mutator::onFailure;
      capability.install(mutator);
      return mutator;
    } catch (RuntimeException | Error e) {
      heap.storage.attachments.detach(capability);
      throw e;
    }
  }

  private Allocation allocation() {
    requireOpen();
    return allocation;
  }

  @Override
  public long allocate(Shape shape) {
    return allocation().zeroed(shape.header, shape.bytes) + shape.tag;
  }

  @Override
  public long construct(Shape shape, long a) {
    if (!fits(shape, 1)) {
      return constructSlowly(shape, 1, a, 0, 0, 0, 0);
    }
    return begin(shape, 1, a) + shape.tag;
  }

  @Override
  public long construct(Shape shape, long a, long b) {
    if (!fits(shape, 2)) {
      return constructSlowly(shape, 2, a, b, 0, 0, 0);
    }
    long object = begin(shape, 2, a);
    Memory.store(object, 2 * WORD_BYTES, b);
    return object + shape.tag;
  }

  @Override
  public long construct(Shape shape, long a, long b, long c) {
    if (!fits(shape, 3)) {
      return constructSlowly(shape, 3, a, b, c, 0, 0);
    }
    long object = begin(shape, 3, a);
    Memory.store(object, 2 * WORD_BYTES, b);
    Memory.store(object, 3 * WORD_BYTES, c);
    return object + shape.tag;
  }

  @Override
  public long construct(Shape shape, long a, long b, long c, long d) {
    if (!fits(shape, 4)) {
      return constructSlowly(shape, 4, a, b, c, d, 0);
    }
    long object = begin(shape, 4, a);
    Memory.store(object, 2 * WORD_BYTES, b);
    Memory.store(object, 3 * WORD_BYTES, c);
    Memory.store(object, 4 * WORD_BYTES, d);
    return object + shape.tag;
  }

  @Override
  public long construct(Shape shape, long a, long b, long c, long d, long e) {
    if (!fits(shape, 5)) {
      return constructSlowly(shape, 5, a, b, c, d, e);
    }
    long object = begin(shape, 5, a);
    Memory.store(object, 2 * WORD_BYTES, b);
    Memory.store(object, 3 * WORD_BYTES, c);
    Memory.store(object, 4 * WORD_BYTES, d);
    Memory.store(object, 5 * WORD_BYTES, e);
    return object + shape.tag;
  }

  private boolean fits(Shape shape, int fields) {
    return shape.fields == fields && fits((fields + 1L) * WORD_BYTES);
  }

  private long begin(Shape shape, int fields, long first) {
    long object = take((fields + 1L) * WORD_BYTES);
    Memory.store(object, 0, shape.header);
    Memory.store(object, WORD_BYTES, first);
    return object;
  }

  private long constructSlowly(Shape shape, int count, long a, long b, long c, long d, long e) {
    requireFields(shape, count);
    pendingFields[0] = a;
    pendingFields[1] = b;
    pendingFields[2] = c;
    pendingFields[3] = d;
    pendingFields[4] = e;
    return allocation().withFields(shape.header, pendingFields, count) + shape.tag;
  }

  static void requireFields(Shape shape, int count) {
    if (shape.fields != count) {
      throw new IllegalArgumentException(shape + " has " + shape.fields + " fields, not " + count);
    }
  }

  @Override
  public long getPointer(long constructor, int field) {
    return Memory.load(Refs.field(constructor, field));
  }

  @Override
  public long getWord(long constructor, int field) {
    return Memory.load(Refs.field(constructor, field));
  }

  @Override
  public void setPointer(long constructor, int field, long ref) {
    if ((Memory.load(Refs.address(constructor)) & Header.FIXED) != 0) {
      if (!SnapshotCursors.isStatic(constructor)) {
        throw inRegion();
      }
      StaticArea.requireStatic(ref);
    }
    barrier()
        .write(
            Refs.address(constructor), Refs.field(constructor, field), WriteBarrier.NO_CARD, ref);
  }

  static IllegalArgumentException inRegion() {
    return new IllegalArgumentException("an object in a compact region cannot be changed");
  }

  @Override
  public void setWord(long constructor, int field, long word) {
    Memory.store(Refs.field(constructor, field), word);
  }

  @Override
  public int number(long constructor) {
    int tag = Refs.tag(constructor);
    return tag < Refs.TAG_MASK ? tag - 1 : InfoTables.number(Header.info(header(constructor)));
  }

  @Override
  public int typeOf(long ref) {
    int tag = Refs.tag(ref);
    if (tag != 0) {
      return tag < Refs.TAG_MASK ? tag - 1 : number(ref);
    }
    return ref == NULL ? NULL_TYPE : kindOf(ref).type;
  }

  @Override
  public Shape shapeOf(long constructor) {
    Shape shape = Shape.withHeader(header(constructor));
    if (shape == null) {
      throw new IllegalArgumentException("expected a CONSTRUCTOR, not " + kindOf(constructor));
    }
    return shape;
  }

  @Override
  public ObjectKind kindOf(long ref) {
    return ObjectKind.of(PointerArrays.apparentType(header(ref)));
  }

  private static long header(long ref) {
    if (ref == NULL) {
      throw new IllegalArgumentException("expected an object, not NULL");
    }
    return Memory.load(Refs.address(ref));
  }

  @Override
  public long newBytes(long length, byte fill) {
    return allocation().bytes(length, fill);
  }

  @Override
  public long byteLength(long bytes) {
    return ByteArrays.length(bytes);
  }

  @Override
  public byte getByte(long bytes, long offset) {
    return Memory.loadByte(BytesAccess.range(bytes, offset, 1));
  }

  @Override
  public void setByte(long bytes, long offset, byte value) {
    Memory.storeByte(BytesAccess.range(bytes, offset, 1), value);
  }

  @Override
  public long getLong(long bytes, long offset) {
    return Memory.load(BytesAccess.range(bytes, offset, Long.BYTES));
  }

  @Override
  public void setLong(long bytes, long offset, long value) {
    Memory.store(BytesAccess.range(bytes, offset, Long.BYTES), value);
  }

  @Override
  public void readBytes(long bytes, long offset, byte[] target, int at, int count) {
    requireOpen();
    BytesAccess.read(bytes, offset, target, at, count);
  }

  @Override
  public void writeBytes(long bytes, long offset, byte[] source, int at, int count) {
    requireOpen();
    BytesAccess.write(bytes, offset, source, at, count);
  }

  @Override
  public void shrinkBytes(long bytes, long length) {
    requireOpen();
    capability.stack.beforeShortPath();
    BytesAccess.shrink(bytes, length);
    storage.allocator.afterShrinking(bytes);
  }

  @Override
  public long newVariable(long ref) {
    if (!fits(2 * WORD_BYTES)) {
      pendingFields[0] = ref;
      return allocation().withFields(Allocation.VARIABLE, pendingFields, 1);
    }
    long variable = Refs.address(take(2 * WORD_BYTES));
    Memory.store(variable, Allocation.VARIABLE);
    Memory.store(variable + WORD_BYTES, ref);
    return variable;
  }

  @Override
  public long getVariable(long variable) {
    // Pairs with the write barrier's release.
    return Memory.loadAcquire(variable + WORD_BYTES);
  }

  @Override
  public void setVariable(long variable, long ref) {
    barrier().write(variable, variable + WORD_BYTES, WriteBarrier.NO_CARD, ref);
  }

  @Override
  public long exchangeVariable(long variable, long expected, long ref) {
    return barrier()
        .compareAndExchange(variable, variable + WORD_BYTES, WriteBarrier.NO_CARD, expected, ref);
  }

  @Override
  public long newArray(int length, long element) {
    return allocation().array(PointerArrays.ARRAY, length, element);
  }

  @Override
  public long newSmallArray(int length, long element) {
    return allocation().array(PointerArrays.SMALL_ARRAY, length, element);
  }

  @Override
  public int length(long array) {
    return PointerArrays.length(array);
  }

  @Override
  public long getElement(long array, int index) {
    return ArrayAccess.get(array, index);
  }

  @Override
  public void setElement(long array, int index, long ref) {
    arrays().set(array, index, ref);
  }

  @Override
  public long exchangeElement(long array, int index, long expected, long ref) {
    return arrays().compareAndExchange(array, index, expected, ref);
  }

  @Override
  public void copyElements(long source, int from, long target, int to, int count) {
    arrays().copy(source, from, target, to, count);
  }

  @Override
  public void shrink(long array, int length) {
    capability.stack.beforeShortPath();
    arrays().shrink(array, length);
    storage.allocator.afterShrinking(array);
  }

  @Override
  public void freeze(long array) {
    requireOpen();
    ArrayAccess.setFrozen(array, true);
  }

  @Override
  public void thaw(long array) {
    requireOpen();
    ArrayAccess.setFrozen(array, false);
  }

  @Override
  public boolean isFrozen(long array) {
    return ArrayAccess.isFrozen(array);
  }

  @Override
  public int push(long ref) {
    return canPushRoot() ? pushRoot(ref) : roots().push(ref);
  }

  @Override
  public long pop() {
    return canPopRoot() ? popRoot() : roots().pop();
  }

  @Override
  public long getRoot(int index) {
    return isInWindow(index) ? Memory.load(windowSlot(index)) : roots().get(index);
  }

  @Override
  public void setRoot(int index, long ref) {
    if (isInWindow(index)) {
      Memory.store(windowSlot(index), ref);
    } else {
      roots().set(index, ref);
    }
  }

  @Override
  public int rootCount() {
    return canPushRoot() ? rootDepth() : capability.roots.size();
  }

  @Override
  public void popTo(int index) {
    roots().truncate(index);
  }

  @Override
  public Handle newHandle(long ref) {
    requireRunning();
    capability.stack.beforeShortPath();
    return new Handle(handles, handles.add(barrier(), ref));
  }

  @Override
  public long get(Handle handle) {
    requireOpen();
    return handles.get(handle.indexIn(handles));
  }

  @Override
  public void set(Handle handle, long ref) {
    requireRunning();
    handles.set(barrier(), handle.indexIn(handles), ref);
  }

  @Override
  public void free(Handle handle) {
    requireRunning();
    capability.stack.beforeShortPath();
    handles.free(barrier(), handle.indexIn(handles));
    handle.forget();
  }

  @Override
  public WeakPointers weakPointers() {
    return weakPointers;
  }

  @Override
  public StableReferences stableReferences() {
    return stableReferences;
  }

  @Override
  public StaticObjects staticObjects() {
    return staticObjects;
  }

  @Override
  public CompactRegions compactRegions() {
    return compactRegions;
  }

  @Override
  public ForeignMemory foreignMemory() {
    return foreignMemory;
  }

  @Override
  public CostCentres costCentres() {
    return costCentres;
  }

  @Override
  public Inspector inspector() {
    return inspector;
  }

  @Override
  public void close() {
    if (!isDetached()) {
      capability.stack.beforeLongPath();
      costCentres.closeAll();
      storage.attachments.detach(capability);
    }
  }
}
