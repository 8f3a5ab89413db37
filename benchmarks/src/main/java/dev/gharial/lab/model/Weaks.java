package dev.gharial.lab.model;

import static dev.gharial.lab.model.MismatchException.require;
import static dev.gharial.lab.model.ModelObject.NONE;

import dev.gharial.runtime.Finalizer;
import dev.gharial.runtime.HeapExhaustedException;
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

  /** An exception here would end the JVM, so a release that is not expected is only not counted. */
  static void release(MemorySegment memory) {
    RELEASES.getOrDefault(memory.address(), new AtomicInteger()).incrementAndGet();
  }

  /** Called once a heap has closed. The programs of a process run one at a time. */
  static void forgetForeignPointers() {
    RELEASES.clear();
  }

  /** Keys are new or old; values and environments often lead back to their own key. */
  static void create(Actor actor) {
    Twin found = actor.any();
    ModelObject candidate = found.object();
    boolean exact = candidate != NONE && diesPredictably(candidate);
    int key = actor.model.roots.size();
    actor.push(exact && actor.oneIn(2) ? found : Allocations.link(actor, actor.anyOrNull(), 0));
    Twin other = actor.any();
    actor.push(
        other.object() != NONE && actor.oneIn(2)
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
      try {
        for (int i = 0; i < allocations; i++) {
          mutator.newBytes(1000, (byte) -1);
        }
      } catch (HeapExhaustedException ignored) {
        // The program is about to find the same, and the environment must be whole regardless.
      }
      long link = mutator.pop();
      long next = mutator.getPointer(link, 0);
      if (mutator.getWord(link, 1) == word
          && (next == Mutator.NULL
              ? child == NONE
              : child != NONE && mutator.kindOf(next) == child.kind)) {
        weak.runs.incrementAndGet();
      } else {
        weak.foundDamage = true;
      }
    };
  }

  static void foreign(Actor actor) {
    ModelObject foreign = ModelObject.filled(ObjectKind.FOREIGN, 1, NONE);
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
          ModelWeak weak = twin.object().weak();
          long value = actor.mutator.weakPointers().get(twin.ref());
          if (value == Mutator.NULL) {
            requireMayBeDead(actor, weak);
          } else {
            require(!weak.dead, "a dead weak pointer gave a value");
            actor.keep(new Twin(value, weak.value));
          }
        });
  }

  static void finalizeNow(Actor actor) {
    actor.withSome(
        object -> object.weak != null,
        twin -> {
          ModelWeak weak = twin.object().weak();
          if (actor.mutator.weakPointers().finalizeNow(twin.ref())) {
            require(!weak.dead, "a dead weak pointer was finalized");
            weak.requireRuns(weak.hasFinalizer ? 1 : 0, "after finalizeNow");
            weak.dead = true;
          } else {
            requireMayBeDead(actor, weak);
          }
        });
  }

  private static void requireMayBeDead(Actor actor, ModelWeak weak) {
    require(
        weak.dead || !weak.isKeyIn(Reachability.of(actor.model)),
        "a weak pointer died while its key was reachable");
    weak.dead = true;
  }

  static void requireNoEarlyFinalizer(Model model, Set<ModelObject> live) {
    for (ModelObject object : model.weaks) {
      if (!object.weak().dead && object.weak().isKeyIn(live)) {
        object.weak().requireRuns(0, "while its key was reachable");
      }
    }
  }

  /**
   * Closing runs the native finalizers of what was still alive, and no Java one.
   *
   * @param collectsWhenIdle whether a collection may have come after the last mutator dropped its
   *     roots
   */
  static void requireReleasedByClosing(Model model, boolean collectsWhenIdle) {
    for (ModelObject object : model.weaks) {
      ModelWeak weak = object.weak();
      boolean isNative = weak.hasFinalizer && weak.environment == NONE;
      if (isNative || !collectsWhenIdle) {
        weak.requireRuns(isNative ? 1 : 0, "after closing");
      }
    }
  }
}
