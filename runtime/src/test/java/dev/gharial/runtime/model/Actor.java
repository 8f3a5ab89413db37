package dev.gharial.runtime.model;

import dev.gharial.runtime.Cycles;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** A mutator with its model, and the random choices that operations are made of. */
final class Actor {
  private static final int FIRST_ROOTS = 8;
  private static final int LONGEST_WALK = 8;
  private static final int SEARCHES = 12;

  final Heap heap;
  final Mutator mutator;
  final Cycles cycles;
  final Model model = new Model();
  SplittableRandom random;

  Actor(Heap heap, Mutator mutator) {
    this.heap = heap;
    this.mutator = mutator;
    cycles = new Cycles(heap, mutator);
    for (int i = 0; i < FIRST_ROOTS; i++) {
      push(Twin.NULL);
    }
  }

  /** Each step has a seed of its own, so that it keeps its choices when a failure is shrunk. */
  void perform(Operation operation, int seed) {
    random = new SplittableRandom(seed);
    operation.apply(this);
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  boolean oneIn(int odds) {
    return below(odds) == 0;
  }

  void push(Twin twin) {
    mutator.push(twin.ref());
    model.roots.add(twin.object());
  }

  Twin pop() {
    return new Twin(mutator.pop(), model.roots.removeLast());
  }

  Twin root(int index) {
    return new Twin(mutator.getRoot(index), model.roots.get(index));
  }

  void setRoot(int index, Twin twin) {
    mutator.setRoot(index, twin.ref());
    model.roots.set(index, twin.object());
  }

  Twin handle(int index) {
    Model.Held held = model.handles.get(index);
    return new Twin(mutator.get(held.handle()), held.object());
  }

  /** Where a short random walk from a root or a handle ends. It may be NULL. */
  Twin any() {
    int start = below(model.roots.size() + model.handles.size());
    Twin twin = start < model.roots.size() ? root(start) : handle(start - model.roots.size());
    for (int left = below(LONGEST_WALK); left > 0; left--) {
      if (twin.object() == null || !twin.object().hasPointers()) {
        break;
      }
      Twin child = twin.read(mutator, pointerSlot(twin.object()));
      twin = child.object() == null ? twin : child;
    }
    return twin;
  }

  Twin anyOrNull() {
    return oneIn(5) ? Twin.NULL : any();
  }

  /** Acts on a reachable object of the wanted sort, and returns whether one turned up. */
  boolean withSome(Predicate<ModelObject> wanted, Consumer<Twin> action) {
    for (int i = 0; i < SEARCHES; i++) {
      Twin twin = any();
      if (twin.object() != null && wanted.test(twin.object())) {
        action.accept(twin);
        return true;
      }
    }
    return false;
  }

  int pointerSlot(ModelObject object) {
    int slot = below(object.slots.length);
    while (!object.isPointer(slot)) {
      slot = (slot + 1) % object.slots.length;
    }
    return slot;
  }

  /** Makes an object reachable, from another object or from a root. */
  void keep(Twin twin) {
    if (oneIn(4) || !store(twin)) {
      setRoot(below(model.roots.size()), twin);
    }
  }

  boolean store(Twin value) {
    return withSome(
        object -> object.hasPointers() && !object.frozen,
        holder -> holder.write(mutator, pointerSlot(holder.object()), value));
  }
}
