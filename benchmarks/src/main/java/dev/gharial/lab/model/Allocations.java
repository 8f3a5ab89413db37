package dev.gharial.lab.model;

import static dev.gharial.lab.model.MismatchException.require;
import static dev.gharial.lab.model.ModelObject.NONE;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.ObjectKind;
import dev.gharial.runtime.Shape;
import dev.gharial.runtime.plan.HugeArrays;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** The operations that make objects. */
final class Allocations {
  private static final Shape LINK = Shape.of("Link", 1, 1);
  private static final Shape NODE = Shape.of("Node", 2, 1).numbered(1);

  private static final List<Shape> SHAPES =
      List.of(
          Shape.of("Unit", 0, 0),
          Shape.of("Box", 0, 1),
          Shape.of("Just", 1, 0).numbered(5),
          Shape.of("Pair", 2, 0).numbered(6),
          NODE,
          Shape.of("Branch", 4, 1).numbered(300),
          Shape.of("Mixed", "wpwp").numbered(2),
          Shape.of("Full small bitmap", "w" + "p".repeat(63)),
          Shape.of("Large bitmap", "wpp".repeat(43)).numbered(9),
          Shape.of("Largest simple", 200, 54),
          Shape.of("Smallest complex", 200, 55).numbered(3),
          Shape.of("Large object", 300, 200).numbered(4),
          Shape.of("Large object with a bitmap", "wwp".repeat(200)));

  private Allocations() {}

  static void constructor(Actor actor) {
    Shape shape = SHAPES.get(actor.below(SHAPES.size()));
    boolean atOnce = shape.fields() >= 1 && shape.fields() <= 5;
    actor.keep(atOnce ? construct(actor, shape) : allocateAndFill(actor, shape));
  }

  private static Twin construct(Actor actor, Shape shape) {
    ModelObject object = ModelObject.constructor(shape);
    long[] f = new long[shape.fields()];
    for (int i = 0; i < f.length; i++) {
      if (shape.isPointer(i)) {
        Twin child = actor.anyOrNull();
        object.slots[i] = child.object();
        f[i] = child.ref();
      } else {
        object.words[i] = word(actor);
        f[i] = object.words[i];
      }
    }
    Mutator mutator = actor.mutator;
    long ref =
        switch (f.length) {
          case 1 -> mutator.construct(shape, f[0]);
          case 2 -> mutator.construct(shape, f[0], f[1]);
          case 3 -> mutator.construct(shape, f[0], f[1], f[2]);
          case 4 -> mutator.construct(shape, f[0], f[1], f[2], f[3]);
          default -> mutator.construct(shape, f[0], f[1], f[2], f[3], f[4]);
        };
    return new Twin(ref, object);
  }

  private static Twin allocateAndFill(Actor actor, Shape shape) {
    Twin twin = new Twin(actor.mutator.allocate(shape), ModelObject.constructor(shape));
    for (int left = Math.min(shape.fields(), 24); left > 0; left--) {
      int field = actor.below(shape.fields());
      if (shape.isPointer(field)) {
        twin.write(actor.mutator, field, actor.any());
      } else {
        twin.object().words[field] = word(actor);
        actor.mutator.setWord(twin.ref(), field, twin.object().words[field]);
      }
    }
    return twin;
  }

  /** A new object that refers to {@code next}, and is not reachable yet. */
  static Twin link(Actor actor, Twin next, long word) {
    ModelObject link = ModelObject.constructor(LINK);
    link.slots[0] = next.object();
    link.words[1] = word;
    return new Twin(actor.mutator.construct(LINK, next.ref(), word), link);
  }

  static Twin node(Actor actor, Twin left, Twin right, long word) {
    ModelObject node = ModelObject.constructor(NODE);
    node.slots[0] = left.object();
    node.slots[1] = right.object();
    node.words[2] = word;
    return new Twin(actor.mutator.construct(NODE, left.ref(), right.ref(), word), node);
  }

  /** A word, which may look like a reference and must be left alone all the same. */
  static long word(Actor actor) {
    long lookalike = actor.any().ref();
    return actor.oneIn(2) ? lookalike : actor.random.nextLong();
  }

  static void bytes(Actor actor) {
    int length = actor.oneIn(4) ? 3200 + actor.below(actor.oneIn(2) ? 100 : 40_000) : size(actor);
    byte fill = (byte) actor.below(256);
    actor.keep(new Twin(actor.mutator.newBytes(length, fill), ModelObject.bytes(length, fill)));
  }

  static void pinned(Actor actor) {
    int length = actor.oneIn(6) ? 3000 + actor.below(6000) : size(actor);
    int alignment = 1 << actor.below(actor.oneIn(4) ? 13 : 7);
    long ref = actor.mutator.foreignMemory().newPinnedBytes(length, alignment);
    MemorySegment segment = actor.mutator.foreignMemory().segmentOf(ref);
    require(segment.address() % alignment == 0, "a pinned array is not aligned");
    ModelObject object = ModelObject.bytes(length, (byte) 0);
    object.pin = new ModelObject.Pin(segment.address(), alignment, actor.copying);
    if (actor.oneIn(2)) {
      actor.random.nextBytes(object.bytes);
      segment.copyFrom(MemorySegment.ofArray(object.bytes));
    }
    actor.keep(new Twin(ref, object));
  }

  static void variable(Actor actor) {
    Twin value = actor.anyOrNull();
    long ref = actor.mutator.newVariable(value.ref());
    actor.keep(new Twin(ref, ModelObject.filled(ObjectKind.VARIABLE, 1, value.object())));
  }

  static void array(Actor actor) {
    int length = size(actor);
    Twin element = actor.anyOrNull();
    boolean small = actor.oneIn(2);
    long ref =
        small
            ? actor.mutator.newSmallArray(length, element.ref())
            : actor.mutator.newArray(length, element.ref());
    ObjectKind kind = small ? ObjectKind.SMALL_ARRAY : ObjectKind.ARRAY;
    actor.keep(new Twin(ref, ModelObject.filled(kind, length, element.object())));
  }

  /** An array that the non-moving collector has born old, and fills between safepoints. */
  static void hugeArray(Actor actor) {
    int length = HugeArrays.MAX_YOUNG_LENGTH + 1 + actor.below(actor.oneIn(2) ? 10 : 20_000);
    Twin element = actor.anyOrNull();
    long ref = actor.mutator.newArray(length, element.ref());
    actor.keep(new Twin(ref, ModelObject.filled(ObjectKind.ARRAY, length, element.object())));
  }

  /** Byte arrays that all survive a small nursery, so that the later ones are pretenured. */
  static void messages(Actor actor) {
    int count = 1 + actor.below(150);
    long ref = actor.mutator.newArray(count, Mutator.NULL);
    actor.push(new Twin(ref, ModelObject.filled(ObjectKind.ARRAY, count, NONE)));
    int array = actor.model.roots.size() - 1;
    for (int i = 0; i < count; i++) {
      int length = 200 + actor.below(1500);
      Twin message =
          new Twin(actor.mutator.newBytes(length, (byte) i), ModelObject.bytes(length, (byte) i));
      actor.root(array).write(actor.mutator, i, message);
    }
    actor.keep(actor.pop());
  }

  private static int size(Actor actor) {
    return actor.below(actor.oneIn(4) ? 900 : 20);
  }

  /** A long list, which fills segments and makes allocation itself start collections. */
  static void list(Actor actor) {
    Twin list = actor.any();
    for (int i = actor.below(600); i >= 0; i--) {
      list = node(actor, list, actor.oneIn(8) ? actor.any() : Twin.NULL, i);
    }
    actor.keep(list);
  }

  /** Garbage that overwrites whatever a stale reference would still find. */
  static void garbage(Actor actor) {
    for (int i = actor.below(40); i >= 0; i--) {
      actor.mutator.newBytes(1000, (byte) -1);
    }
  }
}
