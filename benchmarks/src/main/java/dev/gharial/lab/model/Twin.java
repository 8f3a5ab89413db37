package dev.gharial.lab.model;

import static dev.gharial.lab.model.ModelObject.NONE;

import dev.gharial.runtime.Mutator;

/** One object on both sides. Like its reference, it is valid until objects next move. */
record Twin(long ref, ModelObject object) {
  static final Twin NULL = new Twin(Mutator.NULL, NONE);

  Twin read(Mutator mutator, int slot) {
    long child =
        switch (object.kind) {
          case CONSTRUCTOR -> mutator.getPointer(ref, slot);
          case VARIABLE -> mutator.getVariable(ref);
          case ARRAY, SMALL_ARRAY -> mutator.getElement(ref, slot);
          case FOREIGN -> mutator.foreignMemory().weakPointerOf(ref);
          case CAF ->
              slot == Statics.VALUE
                  ? mutator.staticObjects().getCaf(ref)
                  : Statics.twinOf(object.slots[slot]).ref;
          default -> throw new AssertionError("no slots to read");
        };
    return new Twin(child, object.slots[slot]);
  }

  void write(Mutator mutator, int slot, Twin value) {
    switch (object.kind) {
      case CONSTRUCTOR -> mutator.setPointer(ref, slot, value.ref);
      case VARIABLE -> mutator.setVariable(ref, value.ref);
      case ARRAY, SMALL_ARRAY -> mutator.setElement(ref, slot, value.ref);
      default -> throw new AssertionError("no slots to write");
    }
    object.slots[slot] = value.object;
  }
}
