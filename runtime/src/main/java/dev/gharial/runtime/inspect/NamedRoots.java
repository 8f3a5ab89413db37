package dev.gharial.runtime.inspect;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.RootPages;
import dev.gharial.runtime.weak.WeakTable;
import dev.gharial.runtime.weak.Weaks;
import java.util.function.LongPredicate;
import java.util.function.Supplier;

/** Everything that a path can start from, with its name. */
record NamedRoots(HeapView heap, LongPredicate isIgnored) {
  /** The reasons to be alive, strongest first, in the order that a collection applies them. */
  enum Tier {
    ROOTS("reachable", true),
    THREADS("unreachable, but kept for a thread", true),
    FINALIZERS("unreachable, but kept for a finalizer", false),
    CAFS("unreachable, but kept until a major collection", false);

    final String verdict;

    /** Whether a key that is reached from here keeps its weak pointers alive. */
    final boolean keepsWeakPointers;

    Tier(String verdict, boolean keepsWeakPointers) {
      this.verdict = verdict;
      this.keepsWeakPointers = keepsWeakPointers;
    }
  }

  /** Receives a root, which may be null. Its name can be asked for only during the call. */
  interface Visitor {
    void visit(long ref, Supplier<String> name);
  }

  void forEach(Tier tier, Visitor visitor) {
    switch (tier) {
      case ROOTS -> roots(visitor);
      case THREADS -> heap.weaks().forEachUnsettled(weak -> thread(weak, visitor));
      case FINALIZERS -> heap.weaks().forEachUnsettled(weak -> finalizer(weak, visitor));
      case CAFS ->
          heap.statics()
              .forEachUntraced(caf -> visitor.visit(caf, () -> "a CAF that no root leads to"));
    }
  }

  private void roots(Visitor visitor) {
    heap.roots().forEachMutator((capability, owner) -> mutator(capability, owner, visitor));
    for (int ticket : new int[] {0, WeakTable.AS_THREAD, WeakTable.THREAD}) {
      String name =
          ticket == WeakTable.THREAD
              ? "the queue of threads that were found unreachable"
              : "the queue of finalizers that are due";
      heap.weaks().forEachQueued(ticket, weak -> visitor.visit(weak, () -> name));
    }
    heap.roots()
        .forEachShared(
            (first, end) -> {
              for (long slot = first; slot < end; slot += WORD_BYTES) {
                shared(Memory.load(slot), visitor);
              }
            });
    heap.weaks().forEachUnsettled(weak -> withStaticKey(weak, visitor));
  }

  private void mutator(Capability capability, Thread owner, Visitor visitor) {
    boolean isAsker = capability == heap.asker();
    String who = isAsker ? "this mutator" : "the mutator of Java thread '" + owner.getName() + "'";
    for (int i = 0; i < capability.roots.size(); i++) {
      int index = i;
      long ref = capability.roots.get(i);
      if (!isIgnored.test(capability.roots.slot(i))) {
        visitor.visit(
            ref,
            () ->
                is(ref, ClosureType.THREAD) ? "a running thread" : "root " + index + " of " + who);
      }
    }
  }

  /** A shared root is the lowest page of a {@code HandleTable}, or an end of a queue. */
  private void shared(long ref, Visitor visitor) {
    if (!is(ref, ClosureType.ARRAY)) {
      visitor.visit(ref, () -> is(ref, ClosureType.THREAD) ? "the run queue" : "the runtime");
      return;
    }
    for (long page = ref; page != Refs.NULL; page = RootPages.previous(page)) {
      tablePage(page, visitor);
    }
  }

  private void tablePage(long page, Visitor visitor) {
    for (int i = 0; i < RootPages.slots(page); i++) {
      int index = i;
      long element = Memory.load(PointerArrays.slot(page, i));
      if (element != Refs.VACANT) {
        visitor.visit(element, () -> tableSlot(page, index, element));
      }
    }
  }

  private String tableSlot(long page, int index, long element) {
    long first = heap.stablePointers().firstIndexOf(page);
    if (first >= 0) {
      return "stable pointer " + (first + index + 1);
    }
    return is(element, ClosureType.THREAD) ? "a sleeping thread" : "a handle";
  }

  private static void withStaticKey(long weak, Visitor visitor) {
    if (SnapshotCursors.isStatic(Weaks.get(weak, Weaks.KEY))) {
      String owner = "a weak pointer with a static key";
      visitor.visit(Weaks.get(weak, Weaks.VALUE), () -> "the value of " + owner);
      visitor.visit(
          Weaks.get(weak, Weaks.ENVIRONMENT), () -> "the finalizer's environment of " + owner);
      visitor.visit(weak, () -> owner);
    }
  }

  private static void thread(long weak, Visitor visitor) {
    if (Weaks.ticket(weak) == WeakTable.THREAD) {
      visitor.visit(Weaks.get(weak, Weaks.KEY), () -> "a thread that is blocked for ever");
    }
  }

  private static void finalizer(long weak, Visitor visitor) {
    if (Weaks.ticket(weak) != 0) {
      String owner = "a weak pointer whose key is unreachable";
      visitor.visit(
          Weaks.get(weak, Weaks.ENVIRONMENT), () -> "the finalizer's environment of " + owner);
      visitor.visit(weak, () -> owner);
    }
  }

  private static boolean is(long ref, ClosureType type) {
    return ref != Refs.NULL && Header.is(Memory.load(Refs.address(ref)), type);
  }
}
