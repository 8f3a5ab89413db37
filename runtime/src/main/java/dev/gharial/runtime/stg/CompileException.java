package dev.gharial.runtime.stg;

import java.util.regex.Pattern;

/** A mistake in a program's text. */
public final class CompileException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** A name that a cause quotes may be as long as the file. */
  private static final Pattern LONG_NAME = Pattern.compile("('\\S{60})\\S{4,}'");

  CompileException(Position at, String cause) {
    super(at + ": " + LONG_NAME.matcher(cause).replaceAll("$1...'"));
  }
}
