package dev.gharial.lab.model;

import dev.gharial.runtime.ObjectKind;
import dev.gharial.runtime.Shape;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What one heap object should be. Identity stands for identity. */
final class ModelObject {
  private static final int BLOCK_BYTES = 4096;
  private static final int CHUNK_BYTES = 32 << 10;
  private static final int LARGE_BYTES = BLOCK_BYTES * 8 / 10;

  /** Stands for NULL, and for no region or name. */
  static final ModelObject NONE = new ModelObject(ObjectKind.BYTES, null, 0, new byte[0]);

  static {
    NONE.region = NONE;
    NONE.name = NONE;
  }

  final ObjectKind kind;
  final @Nullable Shape shape;

  /** Fields or elements. A word field has {@link #NONE} here, and its value in {@link #words}. */
  ModelObject[] slots;

  final long[] words;
  byte[] bytes;
  boolean frozen;

  /** Whether several models hold it at once. Nothing about it may change then. */
  boolean shared;

  /** The reference to a static object, which is never stale; otherwise 0. */
  long staticRef;

  /** The compact region that it is in. */
  ModelObject region = NONE;

  /** Of a region, the bytes of the objects in it. */
  long usedBytes;

  /** Of a pinned array. */
  @Nullable Pin pin;

  /** Of a weak pointer. */
  @Nullable ModelWeak weak;

  /** The stable name that it was last given. */
  ModelObject name = NONE;

  /** Of a stable name. */
  long number;

  /** Where a pinned array's bytes are, and whether the collector pins by the block. */
  record Pin(long address, int alignment, boolean byBlock) {}

  private final long firstBytes;

  private ModelObject(ObjectKind kind, @Nullable Shape shape, int length, byte[] bytes) {
    this.kind = kind;
    this.shape = shape;
    this.bytes = bytes;
    slots = new ModelObject[length];
    Arrays.fill(slots, NONE);
    words = new long[shape == null ? 0 : length];
    firstBytes = sizeBytes();
  }

  static ModelObject constructor(Shape shape) {
    return new ModelObject(ObjectKind.CONSTRUCTOR, shape, shape.fields(), new byte[0]);
  }

  static ModelObject bytes(int length, byte fill) {
    byte[] bytes = new byte[length];
    Arrays.fill(bytes, fill);
    return new ModelObject(ObjectKind.BYTES, null, 0, bytes);
  }

  static ModelObject filled(ObjectKind kind, int length, ModelObject element) {
    ModelObject object = new ModelObject(kind, null, length, new byte[0]);
    Arrays.fill(object.slots, element);
    return object;
  }

  /** An object with these slots: none, a foreign pointer's weak one, or a CAF's value and table. */
  static ModelObject special(ObjectKind kind, ModelObject... slots) {
    ModelObject object = new ModelObject(kind, null, slots.length, new byte[0]);
    object.slots = slots;
    return object;
  }

  /** A copy in a region, whose slots still refer to the originals. */
  ModelObject copyInto(ModelObject target) {
    ModelObject copy = new ModelObject(kind, shape, slots.length, bytes.clone());
    copy.slots = slots.clone();
    System.arraycopy(words, 0, copy.words, 0, words.length);
    copy.frozen = frozen;
    copy.region = target;
    return copy;
  }

  ModelWeak weak() {
    return Objects.requireNonNull(weak);
  }

  boolean isStatic() {
    return staticRef != 0;
  }

  /** Whether the ordinary operations may change it, or thaw it. */
  boolean isOrdinary() {
    return region == NONE && !isStatic() && !shared && kind != ObjectKind.FOREIGN;
  }

  boolean takesPointers() {
    return isOrdinary() && !frozen && hasPointers();
  }

  /** Whether it may outlive its last reference, because a neighbour holds its block. */
  boolean sharesBlock() {
    return pin != null && pin.byBlock() && firstBytes + padding() <= LARGE_BYTES;
  }

  private int padding() {
    return pin == null ? 0 : Math.max(pin.alignment() - 8, 0);
  }

  boolean isArray() {
    return kind == ObjectKind.ARRAY || kind == ObjectKind.SMALL_ARRAY;
  }

  boolean isPointer(int slot) {
    return shape == null || shape.isPointer(slot);
  }

  boolean hasPointers() {
    for (int slot = 0; slot < slots.length; slot++) {
      if (isPointer(slot)) {
        return true;
      }
    }
    return false;
  }

  long sizeBytes() {
    return switch (kind) {
      case CONSTRUCTOR, VARIABLE, CAF -> 8 + 8L * Math.max(1, slots.length);
      case BYTES -> 16 + 8L * Math.ceilDiv(bytes.length, 8);
      case ARRAY -> 16 + 8L * slots.length + 8L * Math.ceilDiv(slots.length, 64);
      case SMALL_ARRAY -> 16 + 8L * slots.length;
      case FOREIGN, STABLE_NAME -> 32;
      case WEAK -> 64;
      case COMPACT -> 40 + Math.ceilDiv(usedBytes, CHUNK_BYTES) * CHUNK_BYTES;
      default -> throw new AssertionError("the model has no " + kind);
    };
  }

  /** The least that it adds to the live bytes. A region counts for the objects in it. */
  long leastBytes() {
    return region != NONE || isStatic() ? 0 : sizeBytes();
  }

  /** The most that it adds, with the blocks that it was given and a region's unused room. */
  long mostBytes() {
    if (kind == ObjectKind.COMPACT) {
      return BLOCK_BYTES + (usedBytes == 0 ? 0 : 3 * usedBytes + CHUNK_BYTES);
    }
    if (region != NONE) {
      return 0;
    }
    long asked = firstBytes + padding();
    return asked > LARGE_BYTES || sharesBlock()
        ? Math.ceilDiv(asked, BLOCK_BYTES) * BLOCK_BYTES
        : (kind == ObjectKind.ARRAY ? firstBytes : sizeBytes()) + padding();
  }

  @Override
  public String toString() {
    if (this == NONE) {
      return "NULL";
    }
    return shape != null ? shape.name() : kind + " of " + sizeBytes() + " bytes";
  }
}
