package dev.gharial.runtime.stg;

/**
 * A word or sign of the language.
 *
 * @param number the value of a number or a character
 */
record Token(Kind kind, String text, long number, Position at, boolean startsLine) {
  enum Kind {
    VARIABLE,
    CONSTRUCTOR,
    OPERATOR,
    NUMBER,
    STRING,
    /** A keyword, a reserved operator or punctuation. */
    RESERVED,
    /** The end of the file, or of what the layout lets the parser see. */
    END
  }

  boolean is(String reserved) {
    return kind == Kind.RESERVED && text.equals(reserved);
  }

  String described() {
    return kind == Kind.END ? text : kind == Kind.STRING ? "a string" : "'" + text + "'";
  }
}
