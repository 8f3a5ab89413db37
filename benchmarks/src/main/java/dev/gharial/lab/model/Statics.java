package dev.gharial.lab.model;

import static dev.gharial.lab.model.MismatchException.refusal;
import static dev.gharial.lab.model.MismatchException.require;
import static dev.gharial.lab.model.ModelObject.NONE;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.ObjectKind;
import dev.gharial.runtime.Shape;
import java.util.List;

/** The operations on static objects, reference tables and CAFs. */
final class Statics {
  /** The slot of a CAF's value. Its reference table is in the next. */
  static final int VALUE = 0;

  private static final Shape CONSTANT = Shape.of("Constant", "pwp").numbered(2);
  private static final int MOST_UNROOTED = 4;

  private Statics() {}

  static Twin twinOf(ModelObject object) {
    return object == NONE ? Twin.NULL : new Twin(object.staticRef, object);
  }

  private static Twin made(long ref, ModelObject object) {
    object.staticRef = ref;
    return new Twin(ref, object);
  }

  private static Twin someStatic(Actor actor) {
    Twin[] found = {Twin.NULL};
    actor.withSome(ModelObject::isStatic, twin -> found[0] = twin);
    return found[0];
  }

  static void constructor(Actor actor) {
    Twin left = someStatic(actor);
    Twin right = someStatic(actor);
    ModelObject object = ModelObject.constructor(CONSTANT);
    object.slots[0] = left.object();
    object.words[1] = Allocations.word(actor);
    object.slots[2] = right.object();
    actor.keep(
        made(
            actor
                .mutator
                .staticObjects()
                .construct(CONSTANT, left.ref(), object.words[1], right.ref()),
            object));
  }

  /** A CAF, or the table of some code that uses one. */
  static void caf(Actor actor) {
    Twin caf = newCaf(actor, actor.oneIn(3) ? Twin.NULL : table(actor, someStatic(actor)));
    if (actor.oneIn(2)) {
      evaluate(actor, caf, Allocations.link(actor, actor.any(), 0));
    }
    actor.keep(actor.oneIn(2) ? caf : table(actor, caf));
  }

  private static Twin newCaf(Actor actor, Twin table) {
    return made(
        actor.mutator.staticObjects().newCaf(table.ref()),
        ModelObject.special(ObjectKind.CAF, NONE, table.object()));
  }

  private static Twin table(Actor actor, Twin first) {
    Twin second = someStatic(actor);
    long ref = actor.mutator.staticObjects().newReferenceTable(first.ref(), second.ref());
    ModelObject table = ModelObject.constructor(actor.mutator.shapeOf(ref));
    table.slots[0] = first.object();
    table.slots[1] = second.object();
    return made(ref, table);
  }

  static void write(Actor actor) {
    actor.withSome(
        object -> object.isStatic() && object.shape != null,
        holder -> {
          int slot = actor.pointerSlot(holder.object());
          Twin value = actor.oneIn(2) ? someStatic(actor) : actor.any();
          if (value.object() == NONE || value.object().isStatic()) {
            Twin before = holder.read(actor.mutator, slot);
            holder.write(actor.mutator, slot, value);
            actor.keep(before);
          } else {
            refusal(
                () -> holder.write(actor.mutator, slot, value),
                "a static object took one that moves");
          }
        });
  }

  static void evaluate(Actor actor) {
    actor.withSome(
        object -> object.kind == ObjectKind.CAF,
        caf -> actor.withSome(object -> true, value -> evaluate(actor, caf, value)));
  }

  private static void evaluate(Actor actor, Twin caf, Twin value) {
    ModelObject[] slots = caf.object().slots;
    long expected = slots[VALUE] == NONE ? value.ref() : caf.read(actor.mutator, VALUE).ref();
    require(
        actor.mutator.staticObjects().evaluateCaf(caf.ref(), value.ref()) == expected,
        "a CAF has the wrong value");
    slots[VALUE] = slots[VALUE] == NONE ? value.object() : slots[VALUE];
    // Its code will not run again, so what that refers to is let go.
    slots[VALUE + 1] = NONE;
  }

  /** A CAF in no root may lose its value at any time; a value that it does give must be whole. */
  static void unrooted(Actor actor) {
    List<ModelObject> cafs = actor.model.unrootedCafs;
    if (actor.below(MOST_UNROOTED) >= cafs.size()) {
      Twin caf = newCaf(actor, Twin.NULL);
      evaluate(actor, caf, Allocations.link(actor, Twin.NULL, actor.random.nextLong()));
      cafs.add(caf.object());
    } else {
      Twin value = twinOf(cafs.removeFirst()).read(actor.mutator, VALUE);
      if (value.ref() != Mutator.NULL) {
        actor.keep(value);
      }
    }
  }

  static void requireUnrootedReverted(Actor actor) {
    for (ModelObject caf : actor.model.unrootedCafs) {
      require(
          actor.mutator.staticObjects().getCaf(caf.staticRef) == Mutator.NULL,
          "an unreachable CAF kept its value");
    }
    actor.model.unrootedCafs.clear();
  }
}
