package dev.gharial.runtime.stg;

import org.jspecify.annotations.Nullable;

/**
 * What a top-level name means.
 *
 * @param definition null only for a constructor with no fields
 * @param header that of a constructor, or 0
 */
record Global(
    Position at, String name, Globals home, @Nullable Expr definition, long header, int fields) {
  boolean isStandard() {
    return home.isPrelude();
  }

  boolean isConstructor() {
    return header != 0;
  }

  /** The header of a constructor that is written with this many fields, which must be right. */
  long headerWith(Position use, int given) {
    if (given != fields) {
      String noun = fields == 1 ? " field" : " fields";
      throw new CompileException(use, "'" + name + "' has " + fields + noun + ", not " + given);
    }
    return header;
  }
}
