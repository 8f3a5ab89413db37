package dev.gharial.runtime.stg;

import dev.gharial.runtime.code.Static;
import org.jspecify.annotations.Nullable;

/** What a top-level name means. */
final class Global {
  /** The layout of a constructor. */
  record Constructor(long header, int fields) {}

  final Position at;
  final String name;
  final Globals home;

  /** Null only for a constructor with no fields. */
  final @Nullable Expr definition;

  final @Nullable Constructor constructor;

  /** Set when it is first used, which is what gets it compiled. */
  @Nullable Static object;

  Global(
      Position at,
      String name,
      Globals home,
      @Nullable Expr definition,
      @Nullable Constructor constructor) {
    this.at = at;
    this.name = name;
    this.home = home;
    this.definition = definition;
    this.constructor = constructor;
  }

  boolean isStandard() {
    return home.isPrelude();
  }
}
