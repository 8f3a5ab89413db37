package dev.gharial.runtime.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.Mutator;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Walks the heap and the model together, pairing their objects one to one. */
final class Comparison {
  private final Mutator mutator;
  private final Map<ModelObject, Long> refs = new IdentityHashMap<>();
  private final Map<Long, ModelObject> objects = new HashMap<>();
  private final ArrayDeque<Twin> pending = new ArrayDeque<>();

  private Comparison(Mutator mutator) {
    this.mutator = mutator;
  }

  /** Returns the reachable objects. */
  static List<ModelObject> requireSameGraph(Actor actor) {
    Comparison comparison = new Comparison(actor.mutator);
    assertThat(actor.mutator.rootCount()).isEqualTo(actor.model.roots.size());
    for (int i = 0; i < actor.model.roots.size(); i++) {
      comparison.pair(actor.root(i));
    }
    for (int i = 0; i < actor.model.handles.size(); i++) {
      comparison.pair(actor.handle(i));
    }
    while (!comparison.pending.isEmpty()) {
      comparison.compare(comparison.pending.pop());
    }
    return new ArrayList<>(comparison.refs.keySet());
  }

  static void requireGarbageReclaimed(Actor actor) {
    actor.mutator.collect();
    List<ModelObject> live = requireSameGraph(actor);
    if (actor.model.hasHandlePage) {
      live.add(Model.HANDLE_PAGE);
    }
    assertThat(actor.heap.statistics().liveBytes())
        .as("live bytes after a full collection")
        .isBetween(
            live.stream().mapToLong(ModelObject::sizeBytes).sum(),
            live.stream().mapToLong(ModelObject::heldBytes).sum());
  }

  private void pair(Twin twin) {
    require((twin.ref() == Mutator.NULL) == (twin.object() == null), twin, "being NULL");
    if (twin.object() == null) {
      return;
    }
    Long known = refs.putIfAbsent(twin.object(), twin.ref());
    if (known == null) {
      require(objects.put(twin.ref(), twin.object()) == null, twin, "identity: two became one");
      pending.push(twin);
    } else {
      require(known == twin.ref(), twin, "identity: one became two");
    }
  }

  private void compare(Twin twin) {
    ModelObject object = twin.object();
    long ref = twin.ref();
    require(mutator.kindOf(ref) == object.kind, twin, "kind");
    switch (object.kind) {
      case CONSTRUCTOR -> {
        require(mutator.shapeOf(ref) == object.shape, twin, "shape");
        require(mutator.number(ref) == object.shape.number(), twin, "number");
      }
      case BYTES -> {
        require(mutator.byteLength(ref) == object.bytes.length, twin, "length");
        byte[] bytes = new byte[object.bytes.length];
        mutator.readBytes(ref, 0, bytes, 0, bytes.length);
        require(Arrays.equals(bytes, object.bytes), twin, "contents");
      }
      case ARRAY, SMALL_ARRAY -> {
        require(mutator.length(ref) == object.slots.length, twin, "length");
        require(mutator.isFrozen(ref) == object.frozen, twin, "being frozen");
      }
      case VARIABLE -> {}
    }
    for (int slot = 0; slot < object.slots.length; slot++) {
      if (object.isPointer(slot)) {
        pair(twin.read(mutator, slot));
      } else {
        require(mutator.getWord(ref, slot) == object.words[slot], twin, "a word field");
      }
    }
  }

  private static void require(boolean same, Twin twin, String what) {
    if (!same) {
      throw new AssertionError("the heap and the model differ at " + twin + " in " + what);
    }
  }
}
