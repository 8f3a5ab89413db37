package dev.gharial.lab.model;

import static dev.gharial.lab.model.ModelObject.NONE;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.stepping.Cycles;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A mutator with its model, and the random choices that operations are made of. */
public final class Actor implements AutoCloseable {
  private static final int FIRST_ROOTS = 8;
  private static final int LONGEST_WALK = 8;
  private static final int SEARCHES = 12;
  private static final int FIRST_STEP_SIZE = 1000;

  final Heap heap;
  Mutator mutator;
  Cycles cycles;

  /** Without one, no other actor uses the heap, and the model accounts for all of it. */
  final @Nullable Exchange exchange;

  final boolean copying;
  private final boolean stepsByHand;

  /** How often one object may count as live: markers that race on a byte may each count it. */
  final int mostCounts;

  Model model = new Model();
  SplittableRandom random = new SplittableRandom(0);

  Actor(ModelledHeap owner, @Nullable Exchange exchange) {
    this.exchange = exchange;
    List<String> flags = owner.flags;
    copying = flags.contains("--copying-gc");
    stepsByHand = flags.contains("--collector-thread=off");
    boolean racing = flags.contains("--bitmap=byte") && !flags.contains("--mark-threads=1");
    mostCounts = racing ? 2 : 1;
    heap = owner.heap;
    mutator = heap.attach();
    cycles = new Cycles(mutator);
    setStepSize(FIRST_STEP_SIZE);
    if (owner.holdsFinalizers) {
      cycles.holdFinalizers();
    }
  }

  void setStepSize(int entries) {
    if (stepsByHand) {
      cycles.setStepSize(entries);
    }
  }

  void takeGraph() {
    if (exchange == null) {
      begin();
    } else {
      exchange.take(this);
    }
  }

  /** Detaches and attaches again, perhaps to another capability and with another graph. */
  void rejoin(Exchange place) {
    place.leave(this);
    mutator.close();
    mutator = heap.attach();
    cycles = new Cycles(mutator);
    place.take(this);
  }

  /** Runs an action that may block. */
  public void outside(Runnable action) {
    mutator.stepOut();
    action.run();
    mutator.stepIn();
  }

  /** Where the collector's cycle stands. */
  public Phase phase() {
    return cycles.phase();
  }

  @Override
  public void close() {
    mutator.close();
  }

  /** Starts on a new, empty graph. The root stack must be empty. */
  void begin() {
    model = new Model();
    for (int i = 0; i < FIRST_ROOTS; i++) {
      push(Twin.NULL);
    }
  }

  /** Each step has a seed of its own, so that it keeps its choices when a failure is shrunk. */
  public void perform(Operation operation, int seed) {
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

  /** One of the roots, handles and stable pointers, numbered in that order. */
  Twin entry(int index) {
    int handle = index - model.roots.size();
    int pointer = handle - model.handles.size();
    if (pointer < 0) {
      return handle < 0 ? root(index) : handle(handle);
    }
    Model.Stable stable = model.stablePointers.get(pointer);
    return new Twin(mutator.stableReferences().get(stable.pointer()), stable.object());
  }

  /** Where a short random walk from an {@link #entry} ends. It may be NULL. */
  Twin any() {
    Twin twin = entry(below(model.entries()));
    for (int left = below(LONGEST_WALK); left > 0; left--) {
      if (twin.object() == NONE || !twin.object().hasPointers()) {
        break;
      }
      Twin child = twin.read(mutator, pointerSlot(twin.object()));
      twin = child.object() == NONE ? twin : child;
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
      if (twin.object() != NONE && wanted.test(twin.object())) {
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
        ModelObject::takesPointers,
        holder -> holder.write(mutator, pointerSlot(holder.object()), value));
  }
}
