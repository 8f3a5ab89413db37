package dev.gharial.runtime.stg;

/** A mistake in a program's text. */
public final class CompileException extends RuntimeException {
  private static final long serialVersionUID = 1;

  CompileException(Position at, String cause) {
    super(at + ": " + cause);
  }
}
