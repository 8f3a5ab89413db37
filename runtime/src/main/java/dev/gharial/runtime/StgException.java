package dev.gharial.runtime;

/** A {@code .stg} program could not be compiled, or failed. The message is one line. */
public final class StgException extends RuntimeException {
  private static final long serialVersionUID = 1;

  StgException(String message) {
    super(message);
  }
}
