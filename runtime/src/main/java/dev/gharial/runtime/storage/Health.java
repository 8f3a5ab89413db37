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
    if (cause instanceof OutOfBlocksException) {
      throw failures.exhausted("heap exhausted during a collection: " + cause.getMessage());
    }
    if (cause instanceof CheckFailedException) {
      throw failures.corrupted("heap check failed: " + cause.getMessage(), cause);
    }
    if (cause != null) {
      throw failures.corrupted(
          "the collector failed (--checked finds stale references): " + cause, cause);
    }
  }

  RuntimeException exhausted(String cause) {
    return failures.exhausted("heap exhausted: " + cause);
  }
}
