package dev.gharial.lab.run;

/** A workload read back something other than what it should have stored. */
public final class ChecksumException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  ChecksumException(String message) {
    super(message);
  }
}
