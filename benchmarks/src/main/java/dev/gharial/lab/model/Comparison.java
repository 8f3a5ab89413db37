package dev.gharial.lab.model;

import static dev.gharial.lab.model.MismatchException.require;
import static dev.gharial.lab.model.ModelObject.NONE;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.ObjectKind;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** Walks the heap and the model together, pairing their objects one to one. */
final class Comparison {
  private final Mutator mutator;
  private final Set<ModelObject> live;
  private final Map<ModelObject, Long> refs = new LinkedHashMap<>();
  private final Map<Long, ModelObject> objects = new HashMap<>();
  private final ArrayDeque<Twin> pending = new ArrayDeque<>();

  private Comparison(Mutator mutator, Set<ModelObject> live) {
    this.live = live;
    this.mutator = mutator;
  }

  static void requireSameGraph(Actor actor) {
    Set<ModelObject> live = Reachability.of(actor.model);
    Map<ModelObject, Long> refs = walk(actor, live);
    Weaks.requireNoEarlyFinalizer(actor.model, live);
    Names.requireKept(actor, refs, live);
  }

  /** The search stops the other mutators and holds the collector, wherever its cycle stands. */
  static void requirePath(Actor actor) {
    Twin twin = actor.any();
    if (twin.object() != NONE) {
      String answer = actor.mutator.inspector().whyAlive(twin.ref());
      MismatchException.require(!answer.startsWith("unreachable"), "a live object is " + answer);
    }
  }

  private static Map<ModelObject, Long> walk(Actor actor, Set<ModelObject> live) {
    Comparison comparison = new Comparison(actor.mutator, live);
    require(actor.mutator.rootCount() == actor.model.roots.size(), "the number of roots differs");
    for (int i = 0; i < actor.model.entries(); i++) {
      comparison.pair(actor.entry(i));
    }
    while (!comparison.pending.isEmpty()) {
      comparison.compare(comparison.pending.pop());
    }
    return comparison.refs;
  }

  private void pair(Twin twin) {
    requireSame((twin.ref() == Mutator.NULL) == (twin.object() == NONE), twin, "being NULL");
    if (twin.object() == NONE) {
      return;
    }
    Long known = refs.putIfAbsent(twin.object(), twin.ref());
    if (known == null) {
      requireSame(objects.put(twin.ref(), twin.object()) == null, twin, "identity: two became one");
      pending.push(twin);
    } else {
      requireSame(known == twin.ref(), twin, "identity: one became two");
    }
  }

  private void compare(Twin twin) {
    ModelObject object = twin.object();
    long ref = twin.ref();
    requireSame(mutator.kindOf(ref) == object.kind, twin, "kind");
    requireSame(mutator.staticObjects().isStatic(ref) == object.isStatic(), twin, "being static");
    requireSame(!object.isStatic() || ref == object.staticRef, twin, "a static address");
    if (object.kind != ObjectKind.COMPACT) {
      pair(new Twin(mutator.compactRegions().regionOf(ref), object.region));
    }
    switch (object.kind) {
      case CONSTRUCTOR -> {
        requireSame(mutator.shapeOf(ref) == object.shape, twin, "shape");
        requireSame(mutator.number(ref) == mutator.shapeOf(ref).number(), twin, "number");
      }
      case BYTES -> {
        requireSame(mutator.byteLength(ref) == object.bytes.length, twin, "length");
        byte[] bytes = new byte[object.bytes.length];
        mutator.readBytes(ref, 0, bytes, 0, bytes.length);
        requireSame(Arrays.equals(bytes, object.bytes), twin, "contents");
        requireSame(
            mutator.foreignMemory().isPinned(ref) == (object.pin != null), twin, "being pinned");
        requireSame(
            object.pin == null
                || mutator.foreignMemory().segmentOf(ref).address() == object.pin.address(),
            twin,
            "a pinned address");
      }
      case ARRAY, SMALL_ARRAY -> {
        requireSame(mutator.length(ref) == object.slots.length, twin, "length");
        requireSame(mutator.isFrozen(ref) == object.frozen, twin, "being frozen");
      }
      case COMPACT ->
          requireSame(mutator.compactRegions().size(ref) == object.usedBytes, twin, "size");
      case STABLE_NAME ->
          requireSame(mutator.stableReferences().numberOf(ref) == object.number, twin, "number");
      case WEAK -> {
        // While its key is unreachable and not yet found so, either answer is right.
        if (object.weak().dead || object.weak().isKeyIn(live)) {
          pair(
              new Twin(
                  mutator.weakPointers().get(ref),
                  object.weak().dead ? NONE : object.weak().value));
        }
      }
      default -> {}
    }
    for (int slot = 0; slot < object.slots.length; slot++) {
      if (object.isPointer(slot)) {
        pair(twin.read(mutator, slot));
      } else {
        requireSame(mutator.getWord(ref, slot) == object.words[slot], twin, "a word field");
      }
    }
  }

  private static void requireSame(boolean same, Twin twin, String what) {
    if (!same) {
      throw new MismatchException(
          "the heap and the model differ at " + twin.object() + " in " + what);
    }
  }
}
