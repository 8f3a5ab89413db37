package dev.gharial.runtime.machine;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.mutator.RootStack;
import dev.gharial.runtime.objects.ArrayAccess;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Set;
import java.util.function.LongPredicate;

/**
 * One search for the unevaluated thunks that constructors and frozen arrays lead to. Cycles are
 * fine, and compact regions, which hold no thunks, are passed over.
 *
 * <p>{@code force} searches again from the value of each thunk, and many of those may lead to the
 * same data. So its searches share a set of {@link VisitedObjects}. The objects at the start of a
 * search stay out of the set: they cost little to visit again, and a plain list needs no set.
 */
final class ThunkSearch {
  /** How many fields a search reads before it notes the objects that it visits. */
  private static final int UNNOTED_FIELDS = 16;

  /** The most objects that one search notes, which leaves the root stack room for its thunks. */
  private static final int MOST_NOTED = RootStack.MAX_SLOTS / 4;

  private final Call call;
  private final RootStack roots;
  private final ArrayDeque<Long> pending = new ArrayDeque<>();
  private final ArrayDeque<Long> noted = new ArrayDeque<>();

  /** The thunks that are found lie on the root stack from here on, with the leftmost on top. */
  private final int base;

  private long fieldsRead;

  private ThunkSearch(Call call, long start, LongPredicate isVisited) {
    this.call = call;
    roots = call.capability.roots;
    base = roots.size();
    Set<Long> seen = new HashSet<>();
    pending.push(start);
    while (!pending.isEmpty()) {
      long ref = Thunks.resolve(pending.pop());
      if (Values.typeOf(ref).isUpdatable()) {
        if (seen.add(ref)) {
          roots.push(ref);
        }
      } else if (mayHoldThunks(ref) && !isVisited.test(ref) && seen.add(ref)) {
        visit(ref);
      }
    }
  }

  /** {@code thunksIn# x}. */
  static long thunksIn(Call call) {
    return new ThunkSearch(call, call.argument(0), ref -> false)
        .thunksBefore(call.worker.image.constant(Builtin.NIL));
  }

  /** {@code moreThunksIn# visited x rest}. */
  static long moreThunksIn(Call call) {
    VisitedObjects visited = new VisitedObjects(call);
    ThunkSearch search = new ThunkSearch(call, call.argument(1), visited::contains);
    RootStack roots = search.roots;
    int end = roots.size();
    boolean isLast = end == search.base && Builtin.NIL.matches(call.argument(2));
    if (!isLast) {
      search.noted.forEach(roots::push);
      visited.addRootsFrom(end);
    }
    return search.thunksBefore(call.argument(2));
  }

  /** Moves the thunks from the root stack to the front of a list, from left to right. */
  private long thunksBefore(long rest) {
    long list = rest;
    for (int i = base; i < roots.size(); i++) {
      list = call.values.of(Builtin.CONS, roots.get(i), list);
    }
    roots.truncate(base);
    return list;
  }

  private static boolean mayHoldThunks(long ref) {
    ClosureType type = Values.typeOf(ref);
    boolean isData =
        type.isConstructor()
            ? !Builtin.INT.matches(ref) && !Builtin.THREAD_ID.matches(ref)
            : type.isPointerArray() && ArrayAccess.isFrozen(ref);
    return isData && SnapshotCursors.regionOf(ref) == 0;
  }

  private void visit(long ref) {
    int before = pending.size();
    Closures.forEachSlot(ref, slot -> pending.push(Memory.load(slot)));
    fieldsRead += pending.size() - before;
    if (fieldsRead > UNNOTED_FIELDS && noted.size() < MOST_NOTED) {
      noted.push(ref);
    }
  }
}
