package dev.gharial.runtime.stg;

import dev.gharial.runtime.stg.Operand.Atom;
import org.jspecify.annotations.Nullable;

/**
 * Where a value is at one point of the code, and what is known of it there. It has at least one of
 * a reference and a bare number.
 */
record Place(@Nullable Atom ref, @Nullable Atom number, boolean isEvaluated) {
  static Place lazy(Atom ref) {
    return new Place(ref, null, false);
  }

  static Place evaluated(Atom ref) {
    return new Place(ref, null, true);
  }

  static Place bare(Atom number) {
    return new Place(null, number, true);
  }
}
