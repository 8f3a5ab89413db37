package dev.gharial.runtime;

/** What to do when a weak pointer's key has died. */
@FunctionalInterface
public interface Finalizer {
  /**
   * Runs once, on the heap's finalizer thread or in {@link WeakPointers#finalizeNow}. It may
   * allocate and collect. On the finalizer thread, what it throws goes to the uncaught-exception
   * handler, and the other finalizers still run.
   *
   * @param mutator valid until this method returns
   * @param environment the reference that the weak pointer was made with
   */
  void run(Mutator mutator, long environment);
}
