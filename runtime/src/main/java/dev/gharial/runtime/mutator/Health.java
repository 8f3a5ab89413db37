package dev.gharial.runtime.mutator;

import dev.gharial.runtime.blocks.OutOfBlocksException;
import dev.gharial.runtime.verify.CheckFailedException;
import org.jspecify.annotations.Nullable;

/** Whether a heap still works. After a failure nothing is collected, and every slow path throws. */
public final class Health {
  private final Failures failures;
  private volatile @Nullable Throwable failure;
  private Runnable onFailure = () -> {};

  public Health(Failures failures) {
    this.failures = failures;
  }

  /** Sets what releases the threads that wait for the collector. The heap is not open yet. */
  public void onFailure(Runnable action) {
    onFailure = action;
  }

  public boolean isSound() {
    return failure == null;
  }

  public void fail(Throwable cause) {
    if (failure == null) {
      failure = cause;
    }
    onFailure.run();
  }

  public void throwIfFailed() {
    Throwable cause = failure;
    if (cause != null) {
      throw explain(cause);
    }
  }

  /** What a mutator is told of a failure. */
  public RuntimeException explain(Throwable cause) {
    if (cause instanceof OutOfBlocksException) {
      return failures.exhausted(
          "heap exhausted in the collector's own work: "
              + cause.getMessage()
              + "; the heap can only be closed");
    }
    if (cause instanceof StalledException) {
      return new IllegalStateException(cause.getMessage(), cause);
    }
    if (cause instanceof CheckFailedException) {
      return failures.corrupted("heap check failed: " + cause.getMessage(), cause);
    }
    if (cause instanceof OutOfMemoryError) {
      return failures.corrupted(
          "the collector failed, for the JVM is out of memory: " + cause.getMessage(), cause);
    }
    return failures.corrupted(
        "the collector failed (--checked finds stale references): " + cause, cause);
  }

  /** What to throw at a mutator whose allocation found the address range full. */
  public RuntimeException exhausted(OutOfBlocksException cause) {
    return exhausted(String.valueOf(cause.getMessage()));
  }

  public RuntimeException exhausted(String cause) {
    return failures.exhausted("heap exhausted: " + cause);
  }
}
