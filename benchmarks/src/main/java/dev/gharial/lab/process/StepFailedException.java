package dev.gharial.lab.process;

/** A step crashed, timed out or gave a wrong answer. The message is one line. */
public class StepFailedException extends Exception {
  private static final long serialVersionUID = 1;

  /** Of the step's process; 0 if that is not what failed. */
  private final int exitStatus;

  public StepFailedException(String message) {
    this(message, 0);
  }

  public StepFailedException(String message, int exitStatus) {
    super(message);
    this.exitStatus = exitStatus;
  }

  public boolean exitedWith(int status) {
    return exitStatus == status;
  }
}
