package dev.gharial.runtime.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.Finalizer;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.ObjectKind;
import dev.gharial.runtime.WeakPointers;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandles;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** The operations on weak and foreign pointers. */
final class Weaks {
  private static final AtomicLong ADDRESSES = new AtomicLong();

  /** The counters of foreign pointers, by their made-up addresses, which nothing reads. */
  private static final Map<Long, AtomicInteger> RELEASES = new ConcurrentHashMap<>();

  private static final MemorySegment RELEASE = releaseFunction();

  private Weaks() {}

  @SuppressWarnings("restricted")
  private static MemorySegment releaseFunction() {
    FunctionDescriptor type = FunctionDescriptor.ofVoid(ValueLayout.ADDRESS);
    try {
      return Linker.nativeLinker()
          .upcallStub(
              MethodHandles.lookup().findStatic(Weaks.class, "release", type.toMethodType()),
              type,
              Arena.global());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("no release method", e);
    }
  }

  static void release(MemorySegment memory) {
    RELEASES.get(memory.address()).incrementAndGet();
  }

  /** Keys are new or old; values and environments often lead back to their own key. */
  static void create(Actor actor) {
    Twin found = actor.any();
    ModelObject candidate = found.object();
    boolean exact = candidate != null && diesPredictably(candidate);
    int key = actor.model.roots.size();
    actor.push(exact && actor.oneIn(2) ? found : Allocations.link(actor, actor.anyOrNull(), 0));
    Twin other = actor.any();
    actor.push(
        other.object() != null && actor.oneIn(2)
            ? other
            : Allocations.link(actor, actor.oneIn(2) ? actor.root(key) : other, 1));
    boolean hasFinalizer = actor.oneIn(2);
    Twin environment =
        hasFinalizer
            ? Allocations.link(
                actor, actor.oneIn(2) ? actor.root(key) : actor.any(), actor.random.nextLong())
            : Twin.NULL;
    Twin value = actor.pop();

    ModelWeak weak = new ModelWeak(actor.root(key).object(), value.object());
    weak.hasFinalizer = hasFinalizer;
    weak.environment = environment.object();
    WeakPointers pointers = actor.mutator.weakPointers();
    long keyRef = actor.root(key).ref();
    long ref =
        hasFinalizer
            ? pointers.create(
                keyRef, value.ref(), finalizer(weak, actor.oneIn(4) ? 40 : 0), environment.ref())
            : pointers.create(keyRef, value.ref());
    Twin twin = new Twin(ref, register(actor, weak));
    Twin keyTwin = actor.pop();
    if (actor.oneIn(2)) {
      actor.keep(keyTwin);
    }
    if (!actor.oneIn(4)) {
      actor.keep(twin);
    }
  }

  /**
   * The model cannot tell when these die: another model may hold one, or a neighbour in its block;
   * a copying collection keeps a weak pointer while it examines it; and a stable name that a
   * finalizer's environment has kept can be asked for again.
   */
  private static boolean diesPredictably(ModelObject key) {
    return !key.shared
        && !key.sharesBlock()
        && key.weak == null
        && key.kind != ObjectKind.STABLE_NAME;
  }

  private static ModelObject register(Actor actor, ModelWeak weak) {
    ModelObject object = ModelObject.special(ObjectKind.WEAK);
    object.weak = weak;
    actor.model.weaks.add(object);
    return object;
  }

  /** A finalizer that allocates, and then counts itself if its environment is as it was made. */
  private static Finalizer finalizer(ModelWeak weak, int allocations) {
    long word = weak.environment.words[1];
    ModelObject child = weak.environment.slots[0];
    return (mutator, environment) -> {
      mutator.push(environment);
      for (int i = 0; i < allocations; i++) {
        mutator.newBytes(1000, (byte) -1);
      }
      long link = mutator.pop();
      long next = mutator.getPointer(link, 0);
      assertThat(mutator.getWord(link, 1)).isEqualTo(word);
      assertThat(next == Mutator.NULL ? null : mutator.kindOf(next))
          .isEqualTo(child == null ? null : child.kind);
      weak.runs.incrementAndGet();
    };
  }

  static void foreign(Actor actor) {
    ModelObject foreign = ModelObject.filled(ObjectKind.FOREIGN, 1, null);
    ModelWeak weak = new ModelWeak(foreign, foreign);
    weak.hasFinalizer = true;
    foreign.slots[0] = register(actor, weak);
    long address = ADDRESSES.incrementAndGet();
    RELEASES.put(address, weak.runs);
    long ref =
        actor.mutator.foreignMemory().newForeignPointer(MemorySegment.ofAddress(address), RELEASE);
    actor.keep(new Twin(ref, foreign));
  }

  /** Reading may bring back a value, and through it a key, that nothing else held. */
  static void read(Actor actor) {
    actor.withSome(
        object -> object.weak != null,
        twin -> {
          ModelWeak weak = twin.object().weak;
          long value = actor.mutator.weakPointers().get(twin.ref());
          if (value == Mutator.NULL) {
            requireMayBeDead(actor, weak);
          } else {
            assertThat(weak.dead).as("a dead weak pointer gave a value").isFalse();
            actor.keep(new Twin(value, weak.value));
          }
        });
  }

  static void finalizeNow(Actor actor) {
    actor.withSome(
        object -> object.weak != null,
        twin -> {
          ModelWeak weak = twin.object().weak;
          if (actor.mutator.weakPointers().finalizeNow(twin.ref())) {
            assertThat(weak.dead).as("a dead weak pointer was finalized").isFalse();
            assertThat(weak.runs).as("runs of a finalizer").hasValue(weak.hasFinalizer ? 1 : 0);
            weak.dead = true;
          } else {
            requireMayBeDead(actor, weak);
          }
        });
  }

  private static void requireMayBeDead(Actor actor, ModelWeak weak) {
    assertThat(!weak.dead && weak.isKeyIn(Reachability.of(actor.model)))
        .as("a weak pointer died while its key, %s, was reachable", weak.key)
        .isFalse();
    weak.dead = true;
  }

  static void requireNoEarlyFinalizer(Model model, Set<ModelObject> live) {
    for (ModelObject object : model.weaks) {
      if (!object.weak.dead && object.weak.isKeyIn(live)) {
        assertThat(object.weak.runs)
            .as("runs of the finalizer of a live %s", object.weak.key)
            .hasValue(0);
      }
    }
  }

  /** Closing runs the native finalizers of what was still alive, and no Java one. */
  static void requireReleasedByClosing(Model model) {
    for (ModelObject object : model.weaks) {
      ModelWeak weak = object.weak;
      assertThat(weak.runs)
          .as("runs after closing")
          .hasValue(weak.hasFinalizer && weak.environment == null ? 1 : 0);
    }
  }
}
