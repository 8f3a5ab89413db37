package dev.gharial.runtime.model;

import dev.gharial.runtime.ObjectKind;
import dev.gharial.runtime.Shape;
import java.util.Arrays;
import java.util.stream.IntStream;

/** What one heap object should be. Identity stands for identity, and null for NULL. */
final class ModelObject {
  private static final int BLOCK_BYTES = 4096;
  private static final int LARGE_BYTES = BLOCK_BYTES * 8 / 10;

  final ObjectKind kind;
  final Shape shape;

  /** Fields or elements. A word field has null here, and its value in {@link #words}. */
  ModelObject[] slots;

  final long[] words;
  byte[] bytes;
  boolean frozen;

  private final int firstLength;
  private final long firstBytes;

  private ModelObject(ObjectKind kind, Shape shape, int length, byte[] bytes) {
    this.kind = kind;
    this.shape = shape;
    this.bytes = bytes;
    slots = new ModelObject[length];
    words = new long[shape == null ? 0 : length];
    firstLength = length;
    firstBytes = sizeBytes();
  }

  static ModelObject constructor(Shape shape) {
    return new ModelObject(ObjectKind.CONSTRUCTOR, shape, shape.fields(), null);
  }

  static ModelObject bytes(int length, byte fill) {
    byte[] bytes = new byte[length];
    Arrays.fill(bytes, fill);
    return new ModelObject(ObjectKind.BYTES, null, 0, bytes);
  }

  static ModelObject filled(ObjectKind kind, int length, ModelObject element) {
    ModelObject object = new ModelObject(kind, null, length, null);
    Arrays.fill(object.slots, element);
    return object;
  }

  boolean isArray() {
    return kind == ObjectKind.ARRAY || kind == ObjectKind.SMALL_ARRAY;
  }

  boolean isPointer(int slot) {
    return shape == null || shape.isPointer(slot);
  }

  boolean hasPointers() {
    return IntStream.range(0, slots.length).anyMatch(this::isPointer);
  }

  long sizeBytes() {
    return switch (kind) {
      case CONSTRUCTOR, VARIABLE -> 8 + 8L * Math.max(1, slots.length);
      case BYTES -> 16 + 8L * Math.ceilDiv(bytes.length, 8);
      case ARRAY -> 16 + 8L * firstLength + 8L * Math.ceilDiv(firstLength, 64);
      case SMALL_ARRAY -> 16 + 8L * slots.length;
      default -> throw new AssertionError("the model has no " + kind);
    };
  }

  /** The size, where a large object counts as the blocks that it was given. */
  long heldBytes() {
    return firstBytes > LARGE_BYTES
        ? Math.ceilDiv(firstBytes, BLOCK_BYTES) * BLOCK_BYTES
        : sizeBytes();
  }

  @Override
  public String toString() {
    return shape != null ? shape.name() : kind + " of " + sizeBytes() + " bytes";
  }
}
