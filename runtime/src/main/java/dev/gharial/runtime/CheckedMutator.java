package dev.gharial.runtime;

import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.runtime.wiring.Storage;
import dev.gharial.runtime.wiring.Wired;

/**
 * The mutator of {@code --checked}, {@code -hc} and {@code -hb}: it passes every argument through a
 * {@link ReferenceCheck}.
 */
final class CheckedMutator implements Mutator, Wired {
  private final ReferenceCheck check;

  private CheckedMutator(ReferenceCheck check) {
    this.check = check;
  }

  /** Hides the class from callers, so that it is not even loaded unless it is used. */
  static Mutator around(ReferenceCheck check) {
    return new CheckedMutator(check);
  }

  @Override
  public Storage storage() {
    return check.owned().storage();
  }

  private static long writable(long ref) {
    if (SnapshotCursors.regionOf(ref) != 0) {
      throw DirectMutator.inRegion();
    }
    return ref;
  }

  private long writableBytes(long bytes) {
    return writable(check.in(bytes, ObjectKind.BYTES));
  }

  @Override
  public long allocate(Shape shape) {
    return check.fresh(check.running().allocate(shape));
  }

  @Override
  public long construct(Shape shape, long a) {
    return check.made(check.running().construct(shape, check.field(shape, 0, a)));
  }

  @Override
  public long construct(Shape shape, long a, long b) {
    return check.made(
        check.running().construct(shape, check.field(shape, 0, a), check.field(shape, 1, b)));
  }

  @Override
  public long construct(Shape shape, long a, long b, long c) {
    return check.made(
        check
            .running()
            .construct(
                shape,
                check.field(shape, 0, a),
                check.field(shape, 1, b),
                check.field(shape, 2, c)));
  }

  @Override
  public long construct(Shape shape, long a, long b, long c, long d) {
    return check.made(
        check
            .running()
            .construct(
                shape,
                check.field(shape, 0, a),
                check.field(shape, 1, b),
                check.field(shape, 2, c),
                check.field(shape, 3, d)));
  }

  @Override
  public long construct(Shape shape, long a, long b, long c, long d, long e) {
    return check.made(
        check
            .running()
            .construct(
                shape,
                check.field(shape, 0, a),
                check.field(shape, 1, b),
                check.field(shape, 2, c),
                check.field(shape, 3, d),
                check.field(shape, 4, e)));
  }

  @Override
  public long getPointer(long constructor, int field) {
    return check.out(check.running().getPointer(check.holder(constructor, field, true), field));
  }

  @Override
  public long getWord(long constructor, int field) {
    return check.running().getWord(check.holder(constructor, field, false), field);
  }

  @Override
  public void setPointer(long constructor, int field, long ref) {
    check.running().setPointer(check.holder(constructor, field, true), field, check.in(ref));
  }

  @Override
  public void setWord(long constructor, int field, long word) {
    check.running().setWord(writable(check.holder(constructor, field, false)), field, word);
  }

  @Override
  public int number(long constructor) {
    return check.running().number(check.in(constructor, ObjectKind.CONSTRUCTOR));
  }

  @Override
  public int typeOf(long ref) {
    return check.running().typeOf(check.in(ref));
  }

  @Override
  public Shape shapeOf(long constructor) {
    return check.running().shapeOf(check.in(constructor, ObjectKind.CONSTRUCTOR));
  }

  @Override
  public ObjectKind kindOf(long ref) {
    return check.running().kindOf(check.in(ref));
  }

  @Override
  public long newBytes(long length, byte fill) {
    return check.fresh(check.running().newBytes(length, fill));
  }

  @Override
  public long byteLength(long bytes) {
    return check.running().byteLength(check.in(bytes, ObjectKind.BYTES));
  }

  @Override
  public byte getByte(long bytes, long offset) {
    return check.running().getByte(check.in(bytes, ObjectKind.BYTES), offset);
  }

  @Override
  public void setByte(long bytes, long offset, byte value) {
    check.running().setByte(writableBytes(bytes), offset, value);
  }

  @Override
  public long getLong(long bytes, long offset) {
    return check.running().getLong(check.in(bytes, ObjectKind.BYTES), offset);
  }

  @Override
  public void setLong(long bytes, long offset, long value) {
    check.running().setLong(writableBytes(bytes), offset, value);
  }

  @Override
  public void readBytes(long bytes, long offset, byte[] target, int at, int count) {
    check.running().readBytes(check.in(bytes, ObjectKind.BYTES), offset, target, at, count);
  }

  @Override
  public void writeBytes(long bytes, long offset, byte[] source, int at, int count) {
    check.running().writeBytes(writableBytes(bytes), offset, source, at, count);
  }

  @Override
  public void shrinkBytes(long bytes, long length) {
    check.running().shrinkBytes(writableBytes(bytes), length);
  }

  @Override
  public long newVariable(long ref) {
    return check.made(check.running().newVariable(check.in(ref)));
  }

  @Override
  public long getVariable(long variable) {
    return check.out(check.running().getVariable(check.in(variable, ObjectKind.VARIABLE)));
  }

  @Override
  public void setVariable(long variable, long ref) {
    check.running().setVariable(check.in(variable, ObjectKind.VARIABLE), check.in(ref));
  }

  @Override
  public long exchangeVariable(long variable, long expected, long ref) {
    return check.out(
        check
            .running()
            .exchangeVariable(
                check.in(variable, ObjectKind.VARIABLE), check.in(expected), check.in(ref)));
  }

  @Override
  public long newArray(int length, long element) {
    return check.fresh(check.running().newArray(length, check.in(element)));
  }

  @Override
  public long newSmallArray(int length, long element) {
    return check.fresh(check.running().newSmallArray(length, check.in(element)));
  }

  @Override
  public int length(long array) {
    return check.running().length(check.array(array));
  }

  @Override
  public long getElement(long array, int index) {
    return check.out(check.running().getElement(check.array(array), index));
  }

  @Override
  public void setElement(long array, int index, long ref) {
    check.running().setElement(check.array(array), index, check.in(ref));
  }

  @Override
  public long exchangeElement(long array, int index, long expected, long ref) {
    return check.out(
        check
            .running()
            .exchangeElement(check.array(array), index, check.in(expected), check.in(ref)));
  }

  @Override
  public void copyElements(long source, int from, long target, int to, int count) {
    check.running().copyElements(check.array(source), from, check.array(target), to, count);
  }

  @Override
  public void shrink(long array, int length) {
    check.running().shrink(check.array(array), length);
  }

  @Override
  public void freeze(long array) {
    check.running().freeze(check.array(array));
  }

  @Override
  public void thaw(long array) {
    check.running().thaw(check.array(array));
  }

  @Override
  public boolean isFrozen(long array) {
    return check.running().isFrozen(check.array(array));
  }

  @Override
  public int push(long ref) {
    return check.running().push(check.in(ref));
  }

  @Override
  public long pop() {
    return check.out(check.running().pop());
  }

  @Override
  public long getRoot(int index) {
    return check.out(check.running().getRoot(index));
  }

  @Override
  public void setRoot(int index, long ref) {
    check.running().setRoot(index, check.in(ref));
  }

  @Override
  public int rootCount() {
    return check.running().rootCount();
  }

  @Override
  public void popTo(int index) {
    check.running().popTo(index);
  }

  @Override
  public Handle newHandle(long ref) {
    return check.running().newHandle(check.in(ref));
  }

  @Override
  public long get(Handle handle) {
    return check.out(check.running().get(handle));
  }

  @Override
  public void set(Handle handle, long ref) {
    check.running().set(handle, check.in(ref));
  }

  @Override
  public void free(Handle handle) {
    check.running().free(handle);
  }

  @Override
  public WeakPointers weakPointers() {
    return check.running().weakPointers();
  }

  @Override
  public StableReferences stableReferences() {
    return check.running().stableReferences();
  }

  @Override
  public StaticObjects staticObjects() {
    return check.running().staticObjects();
  }

  @Override
  public CompactRegions compactRegions() {
    return check.running().compactRegions();
  }

  @Override
  public ForeignMemory foreignMemory() {
    return check.running().foreignMemory();
  }

  @Override
  public CostCentres costCentres() {
    return check.running().costCentres();
  }

  @Override
  public Inspector inspector() {
    return check.running().inspector();
  }

  @Override
  public void collectMinor() {
    check.running().collectMinor();
    check.expire();
  }

  @Override
  public void collect() {
    check.running().collect();
    check.expire();
  }

  @Override
  public void safepoint() {
    check.running().safepoint();
    check.expire();
  }

  @Override
  public void stepOut() {
    check.running().stepOut();
    check.expire();
  }

  @Override
  public void stepIn() {
    check.owned().stepIn();
  }

  @Override
  public void close() {
    check.owned().close();
  }
}
