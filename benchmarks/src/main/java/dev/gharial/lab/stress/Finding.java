package dev.gharial.lab.stress;

import java.util.Optional;
import java.util.concurrent.TimeoutException;

/**
 * A trial that failed.
 *
 * @param replay the command that runs it again
 * @param shrunk the same with as few steps as still fail, if it is deterministic
 */
public record Finding(Trial trial, Throwable cause, String replay, Optional<Finding> shrunk) {
  /** The cause, in words. */
  public String reason() {
    boolean worded =
        cause instanceof TimeoutException || cause.getClass().getName().startsWith("dev.gharial.");
    return worded ? String.valueOf(cause.getMessage()) : cause.toString();
  }
}
