package dev.gharial.lab.special;

import static dev.gharial.runtime.Mutator.NULL;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;
import dev.gharial.runtime.StableReferences;
import java.util.Locale;

/** The kinds of reference that the runtime keeps a table of, and lists that hold many of one. */
enum TableKind {
  STABLE_POINTERS,
  STABLE_NAMES,
  WEAK_POINTERS;

  private static final Shape BOX = Shape.of("TableBox", 0, 1);
  private static final Shape ENTRY = Shape.of("TableEntry", 3, 1);
  private static final int NEXT = 0;
  private static final int OBJECT = 1;
  private static final int NAME_OR_WEAK = 2;
  private static final int POINTER = 3;

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }

  /** Makes {@code count} objects, each with a reference of this kind, and lists them. */
  long newList(Mutator mutator, int count) {
    StableReferences stable = mutator.stableReferences();
    int list = mutator.push(NULL);
    for (int number = 1; number <= count; number++) {
      long box = mutator.construct(BOX, number);
      long pointer = this == STABLE_POINTERS ? stable.newPointer(box) : 0;
      mutator.push(box);
      long reference =
          switch (this) {
            case STABLE_POINTERS -> NULL;
            case STABLE_NAMES -> stable.nameOf(box);
            case WEAK_POINTERS -> mutator.weakPointers().create(box, box);
          };
      long next = mutator.getRoot(list);
      mutator.setRoot(list, mutator.construct(ENTRY, next, mutator.pop(), reference, pointer));
    }
    return mutator.pop();
  }

  /** Checks that each reference still belongs to its object, and frees the stable pointers. */
  void verifyAndRelease(Mutator mutator, long list, int count) {
    int rest = mutator.push(list);
    for (int number = count; number > 0; number--) {
      Subject.require(isIntact(mutator, rest, number), "a reference lost its object");
      long entry = mutator.getRoot(rest);
      if (this == STABLE_POINTERS) {
        mutator.stableReferences().free(mutator.getWord(entry, POINTER));
      }
      mutator.setRoot(rest, mutator.getPointer(entry, NEXT));
    }
    mutator.popTo(rest);
  }

  private boolean isIntact(Mutator mutator, int root, int number) {
    StableReferences stable = mutator.stableReferences();
    long entry = mutator.getRoot(root);
    long box = mutator.getPointer(entry, OBJECT);
    return mutator.getWord(box, 0) == number
        && switch (this) {
          case STABLE_POINTERS -> stable.get(mutator.getWord(entry, POINTER)) == box;
          case STABLE_NAMES ->
              stable.nameOf(box) == mutator.getPointer(mutator.getRoot(root), NAME_OR_WEAK);
          case WEAK_POINTERS ->
              mutator.weakPointers().get(mutator.getPointer(entry, NAME_OR_WEAK)) == box;
        };
  }
}
