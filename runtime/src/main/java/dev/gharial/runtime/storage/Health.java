package dev.gharial.runtime.storage;

import dev.gharial.runtime.blocks.OutOfBlocksException;
import dev.gharial.runtime.verify.CheckFailedException;
import org.jspecify.annotations.Nullable;

/** Whether a heap still works. After a failure nothing is collected, and every slow path throws. */
final class Health {
  private final Failures failures;
  private volatile @Nullable Throwable failure;

  Health(Failures failures) {
    this.failures = failures;
  }

  boolean isSound() {
    return failure == null;
  }

  void fail(Throwable cause) {
    if (failure == null) {
      failure = cause;
    }
  }

  void throwIfFailed() {
    Throwable cause = failure;
    if (cause != null) {
      throw explain(cause);
    }
  }

  /** What a mutator is told of a failure. */
  RuntimeException explain(Throwable cause) {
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

  RuntimeException exhausted(String cause) {
    return failures.exhausted("heap exhausted: " + cause);
  }
}
