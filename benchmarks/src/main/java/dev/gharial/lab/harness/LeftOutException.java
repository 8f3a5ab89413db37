package dev.gharial.lab.harness;

import dev.gharial.lab.process.StepFailedException;

/** A step needs what this machine lacks. That is reported, and is no failure. */
public final class LeftOutException extends StepFailedException {
  private static final long serialVersionUID = 1;

  public LeftOutException(String reason) {
    super(reason);
  }
}
