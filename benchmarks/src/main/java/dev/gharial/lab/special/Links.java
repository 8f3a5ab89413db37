package dev.gharial.lab.special;

import static dev.gharial.runtime.Mutator.NULL;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;

/** Ordinary data: a list whose links are numbered from its length down to 1. */
final class Links {
  static final int LINK_BYTES = 32;

  private static final Shape LINK = Shape.of("NumberedLink", 1, 2);
  private static final int NEXT = 0;
  private static final int NUMBER = 1;
  private static final int COMPLEMENT = 2;

  private Links() {}

  /** Puts {@code count} more links in front of a list, which may be {@code NULL}. */
  static long extend(Mutator mutator, long list, int count) {
    long length = list == NULL ? 0 : mutator.getWord(list, NUMBER);
    long head = list;
    for (long number = length + 1; number <= length + count; number++) {
      head = mutator.construct(LINK, head, number, ~number);
    }
    return head;
  }

  static void requireIntact(Mutator mutator, long list, long length) {
    long link = list;
    for (long number = length; number > 0; number--) {
      Subject.require(
          link != NULL
              && mutator.getWord(link, NUMBER) == number
              && mutator.getWord(link, COMPLEMENT) == ~number,
          "a list lost its contents");
      link = mutator.getPointer(link, NEXT);
    }
    Subject.require(link == NULL, "a list is too long");
  }
}
