package dev.gharial.runtime.mutator;

import dev.gharial.runtime.options.Flag;

/** A mutator kept the others waiting for too long. The stack trace is of where it was then. */
final class StalledException extends RuntimeException {
  private static final long serialVersionUID = 1;

  StalledException(Thread late, long timeoutNanos) {
    super(
        "thread '"
            + late.getName()
            + "' reached no safepoint in "
            + Flag.formatTime(timeoutNanos)
            + ": call stepOut before blocking and safepoint in long loops, or raise"
            + " --safepoint-timeout");
    setStackTrace(late.getStackTrace());
  }
}
