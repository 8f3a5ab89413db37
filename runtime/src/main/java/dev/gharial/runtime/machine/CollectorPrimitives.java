package dev.gharial.runtime.machine;

import static dev.gharial.runtime.machine.Primitive.effect;
import static dev.gharial.runtime.machine.Primitive.number;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.code.Op;
import dev.gharial.runtime.compact.Compactor;
import dev.gharial.runtime.mutator.WriteBarrier;
import dev.gharial.runtime.objects.HandleTable;
import dev.gharial.runtime.weak.NameTable;
import dev.gharial.runtime.weak.WeakTable;
import java.util.List;

/**
 * The primitives for the collector's special objects, and for asking things of it.
 *
 * <ul>
 *   <li>{@code performGC# _} collects everything, and {@code performMinorGC# _} the nurseries.
 *       {@code startGC# _} starts a major collection without waiting for concurrent marking.
 *   <li>{@code liveBytes# _} gives the live bytes that were last measured, and {@code maxLiveBytes#
 *       _} the most that ever were.
 *   <li>{@code mkWeak# !key value finalizer} and {@code mkWeakNoFinalizer# !key value} make a weak
 *       pointer. A finalizer is an action. One thread runs all that are due in turn, and another
 *       joins in if it blocks or falls behind.
 *   <li>{@code deRefWeak# !w} gives {@code Just} the value, or {@code Nothing} once the key has
 *       died.
 *   <li>{@code isWeakAlive# !w} gives whether the key is alive now. It keeps nothing alive, so it
 *       suits purging a table, but the key may die just after.
 *   <li>{@code finalizeWeak# !w} kills a weak pointer, and runs its finalizer now.
 *   <li>{@code makeStableName# !x} gives an object's stable name, and {@code stableNameToInt#
 *       !name} its number.
 *   <li>{@code makeStablePtr# x} makes a root, {@code deRefStablePtr# !p} reads it, and {@code
 *       freeStablePtr# !p} frees it.
 *   <li>{@code compactNew# _} makes a compact region.
 *   <li>{@code compactAdd# !r !x} and {@code compactAddWithSharing# !r !x} copy fully evaluated
 *       data in, and give the copy. Only the second keeps sharing and cycles.
 *   <li>{@code compactContains# !r !x} gives whether {@code x} is in the region, and {@code
 *       compactSize# !r} the bytes in use.
 *   <li>{@code thunksIn# !x} lists, from left to right, the unevaluated thunks that constructors
 *       and frozen arrays lead to.
 *   <li>{@code moreThunksIn# !visited !x !rest} puts them in front of the list {@code rest}. It may
 *       pass over data that earlier calls with the variable {@code visited} have searched.
 *   <li>{@code reallyUnsafePtrEquality# !a !b} gives whether the two are one object.
 * </ul>
 *
 * <p>For a key or a stable name, use a variable or a constructor with fields. A number may be boxed
 * afresh, and static objects never die.
 */
final class CollectorPrimitives {
  private CollectorPrimitives() {}

  static List<Primitive> all() {
    return List.of(
        effect("performGC#", ".", call -> call.parts.plan().collectAll(call.capability)),
        effect(
            "performMinorGC#", ".", call -> call.parts.safepoints().collectMinor(call.capability)),
        effect("startGC#", ".", call -> call.parts.safepoints().startCycle(call.capability)),
        number("liveBytes#", ".", call -> call.parts.counters().totals().liveBytes()),
        number("maxLiveBytes#", ".", call -> call.parts.counters().totals().peaks().liveBytes()),
        // A key is evaluated first: a thunk has no lasting identity, since collections cut it out.
        new Primitive(
            "mkWeak#", "!..", call -> newWeak(call, call.argument(2), WeakTable.AS_THREAD)),
        new Primitive("mkWeakNoFinalizer#", "!.", call -> newWeak(call, Refs.NULL, 0)),
        new Primitive(
            "deRefWeak#",
            "!",
            call -> call.values.maybe(call.parts.weaks().valueOf(barrier(call), weak(call)))),
        new Primitive(
            "isWeakAlive#", "!", call -> call.values.bool(call.parts.weaks().isAlive(weak(call)))),
        new Primitive("finalizeWeak#", "!", CollectorPrimitives::finalizeWeak),
        new Primitive(
            "makeStableName#",
            "!",
            call ->
                call.parts
                    .names()
                    .nameOf(call.worker.allocation, call.capability, call.argument(0))),
        number(
            "stableNameToInt#",
            "!",
            call -> NameTable.numberOf(call.argument(0, ClosureType.STABLE_NAME, "a stable name"))),
        new Primitive(
            "makeStablePtr#",
            ".",
            call ->
                call.values.of(
                    Builtin.STABLE_POINTER, pointers(call).add(barrier(call), call.argument(0)))),
        new Primitive("deRefStablePtr#", "!", call -> pointers(call).get(pointer(call))),
        effect("freeStablePtr#", "!", call -> pointers(call).free(barrier(call), pointer(call))),
        new Primitive("compactNew#", ".", call -> compactor(call).create()),
        new Primitive(
            "compactAdd#",
            "!!",
            call -> compactor(call).add(region(call), call.argument(1), false)),
        new Primitive(
            "compactAddWithSharing#",
            "!!",
            call -> compactor(call).add(region(call), call.argument(1), true)),
        new Primitive(
            "compactContains#",
            "!!",
            call -> call.values.bool(SnapshotCursors.regionOf(call.argument(1)) == region(call))),
        number("compactSize#", "!", call -> RegionChunks.usedBytes(region(call))),
        new Primitive("thunksIn#", "!", ThunkSearch::thunksIn),
        new Primitive("moreThunksIn#", "!!!", ThunkSearch::moreThunksIn),
        new Primitive(
            "reallyUnsafePtrEquality#",
            "!!",
            call -> call.values.bool(call.argument(0) == call.argument(1))));
  }

  private static WriteBarrier barrier(Call call) {
    return call.capability.barrier;
  }

  private static long weak(Call call) {
    return call.argument(0, ClosureType.WEAK, "a weak pointer");
  }

  /** A {@code ThreadId} is a box that may be rebuilt, so the key is the thread in it. */
  private static long newWeak(Call call, long finalizer, int ticket) {
    long key =
        Builtin.THREAD_ID.matches(call.argument(0))
            ? Fields.get(call.argument(0), 0)
            : call.argument(0);
    WeakTable weaks = call.parts.weaks();
    return weaks.create(
        call.worker.allocation, call.capability.roots, key, call.argument(1), finalizer, ticket);
  }

  private static long finalizeWeak(Call call) {
    long finalizer =
        call.parts.weaks().kill(weak(call))
            ? WeakTable.environmentOf(barrier(call), weak(call))
            : Refs.NULL;
    return finalizer == Refs.NULL ? call.unit() : call.runAction(finalizer, Op.ENTER, 0, 0);
  }

  private static HandleTable pointers(Call call) {
    return call.parts.stablePointers();
  }

  private static long pointer(Call call) {
    return call.unwrap(0, Builtin.STABLE_POINTER, "a stable pointer");
  }

  private static Compactor compactor(Call call) {
    return new Compactor(call.parts.allocator(), call.capability);
  }

  private static long region(Call call) {
    return call.argument(0, ClosureType.COMPACT, "a compact region");
  }
}
