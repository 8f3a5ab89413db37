package dev.gharial.lab.suite;

/** A step crashed, timed out or gave a wrong answer. The message is one line. */
final class StepFailedException extends Exception {
  private static final long serialVersionUID = 1;

  /** Of the step's process; 0 if that is not what failed. */
  private final int exitStatus;

  StepFailedException(String message) {
    this(message, 0);
  }

  StepFailedException(String message, int exitStatus) {
    super(message);
    this.exitStatus = exitStatus;
  }

  boolean exitedWith(int status) {
    return exitStatus == status;
  }
}
