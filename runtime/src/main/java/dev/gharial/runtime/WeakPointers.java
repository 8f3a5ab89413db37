package dev.gharial.runtime;

import dev.gharial.runtime.mutator.WriteBarrier;
import dev.gharial.runtime.weak.FinalizerTable;
import dev.gharial.runtime.weak.WeakTable;
import java.lang.foreign.MemorySegment;
import java.util.Objects;

/**
 * A mutator's operations on weak pointers. A weak pointer is a heap object that names a key, a
 * value and perhaps a finalizer with its environment.
 *
 * <ul>
 *   <li>The value and the environment live as long as the key does.
 *   <li>Neither keeps the key alive, even if it refers to the key.
 *   <li>The finalizers run once after the key has died, even if the weak pointer is unreachable.
 * </ul>
 *
 * <p>Finalizers run one at a time on the heap's finalizer thread, in no order between weak
 * pointers. A finalizer may store its environment, and so bring the key back. Its weak pointer
 * stays dead, as does every other that died with it. A finalizer cannot wait for the finalizers or
 * close its heap.
 */
public final class WeakPointers {
  private final ReferenceCheck access;
  private final WeakTable table;
  private final FinalizerThread finalizers;

  WeakPointers(ReferenceCheck access, Heap heap) {
    this.access = access;
    table = heap.weaks;
    finalizers = heap.finalizers;
  }

  /** Allocates a weak pointer with no finalizer. Neither reference may be {@code NULL}. */
  public long create(long key, long value) {
    return access.fresh(create(access.object(key), access.object(value), Mutator.NULL, 0));
  }

  /**
   * Allocates a weak pointer whose finalizer will be given {@code environment}, which may be {@code
   * NULL}.
   */
  public long create(long key, long value, Finalizer finalizer, long environment) {
    long rawKey = access.object(key);
    long rawValue = access.object(value);
    long rawEnvironment = access.in(environment);
    access.changing();
    finalizers.start();
    int ticket = finalizers.table.add(Objects.requireNonNull(finalizer));
    try {
      return access.fresh(create(rawKey, rawValue, rawEnvironment, ticket));
    } catch (RuntimeException | Error e) {
      finalizers.table.take(ticket);
      throw e;
    }
  }

  private long create(long key, long value, long environment, int ticket) {
    DirectMutator mutator = access.changing();
    return table.create(
        mutator.allocation, mutator.capability.roots, key, value, environment, ticket);
  }

  /**
   * Whether the key has not been found dead, nor the pointer finalized. Unlike {@link #get} this
   * keeps nothing alive, so it is the way to purge a table of weak pointers. False is final. True
   * does not promise that a later {@code get} returns the value.
   */
  public boolean isAlive(long weak) {
    access.running();
    return table.isAlive(access.in(weak, ObjectKind.WEAK));
  }

  /**
   * Returns the value, or {@code NULL} if the key has been found dead or the pointer finalized. A
   * concurrent cycle that is marking keeps the value, and all that it leads to.
   */
  public long get(long weak) {
    return access.out(
        table.valueOf(access.running().capability.barrier, access.in(weak, ObjectKind.WEAK)));
  }

  /**
   * Adds a C function of type {@code void (*)(void *)} to a weak pointer's finalizers. Native
   * finalizers run after the Java one, newest first, and at the latest when the heap closes.
   *
   * <p>They run even if the Java one throws. At closing, those of the newest weak pointer run
   * first.
   *
   * @return false, with nothing added, if the weak pointer is already dead
   */
  public boolean addNativeFinalizer(long weak, MemorySegment function, MemorySegment argument) {
    requireNative(function, argument);
    long raw = access.in(weak, ObjectKind.WEAK);
    access.changing();
    finalizers.start();
    return table.isAlive(raw)
        && finalizers.table.addNative(raw, new FinalizerTable.NativeFinalizer(function, argument));
  }

  static void requireNative(MemorySegment function, MemorySegment argument) {
    if (!function.isNative() || function.address() == 0 || !argument.isNative()) {
      throw new IllegalArgumentException(
          "a native finalizer needs a function and an argument in native memory");
    }
  }

  /**
   * Kills a weak pointer and runs its finalizers on this thread, unless it is already dead. Objects
   * may move.
   *
   * <p>What a finalizer throws goes to the caller.
   *
   * @return whether it was alive
   */
  public boolean finalizeNow(long weak) {
    long raw = access.in(weak, ObjectKind.WEAK);
    WriteBarrier barrier = access.changing().capability.barrier;
    try {
      if (!table.kill(raw)) {
        return false;
      }
      long environment = WeakTable.environmentOf(barrier, raw);
      FinalizerThread.run(finalizers.table.takeFor(raw), access, environment);
      return true;
    } finally {
      access.expire();
    }
  }

  /**
   * Waits for the finalizers of every weak pointer found dead so far, and for no later ones.
   * Objects may move.
   */
  public void awaitFinalizers() {
    access.changing();
    access.outside(finalizers::awaitDue);
  }
}
