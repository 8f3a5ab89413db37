package dev.gharial.lab.suite;

/** A step crashed, timed out or gave a wrong answer. The message is one line. */
final class StepFailedException extends Exception {
  private static final long serialVersionUID = 1;

  StepFailedException(String message) {
    super(message);
  }
}
