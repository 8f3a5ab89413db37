package dev.gharial.lab.model;

import static dev.gharial.lab.model.MismatchException.require;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.ObjectKind;
import java.util.Arrays;

/** The operations that change objects. */
final class Writes {
  private Writes() {}

  private static boolean isMutableArray(ModelObject object) {
    return object.isArray() && object.isOrdinary() && !object.frozen;
  }

  static void pointer(Actor actor) {
    actor.store(actor.anyOrNull());
  }

  /** Takes a referent out of its slot and keeps it elsewhere: what hides objects from a marker. */
  static void move(Actor actor) {
    actor.withSome(
        ModelObject::takesPointers,
        holder -> {
          int slot = actor.pointerSlot(holder.object());
          Twin moved = holder.read(actor.mutator, slot);
          holder.write(actor.mutator, slot, Twin.NULL);
          actor.keep(moved);
        });
  }

  static void word(Actor actor) {
    actor.withSome(
        object -> object.words.length > 0 && object.isOrdinary(),
        holder -> {
          int field = actor.below(holder.object().words.length);
          if (!holder.object().isPointer(field)) {
            holder.object().words[field] = Allocations.word(actor);
            actor.mutator.setWord(holder.ref(), field, holder.object().words[field]);
          }
        });
  }

  static void exchange(Actor actor) {
    Mutator mutator = actor.mutator;
    actor.withSome(
        object ->
            object.kind == ObjectKind.VARIABLE || isMutableArray(object) && object.hasPointers(),
        holder -> {
          int slot = actor.pointerSlot(holder.object());
          Twin before = holder.read(mutator, slot);
          Twin expected = actor.oneIn(3) ? actor.anyOrNull() : before;
          Twin value = actor.anyOrNull();
          long found =
              holder.object().isArray()
                  ? mutator.exchangeElement(holder.ref(), slot, expected.ref(), value.ref())
                  : mutator.exchangeVariable(holder.ref(), expected.ref(), value.ref());
          require(found == before.ref(), "an exchange found the wrong object");
          if (expected.object() == before.object()) {
            holder.object().slots[slot] = value.object();
          }
        });
  }

  static void copy(Actor actor) {
    actor.withSome(
        Writes::isMutableArray,
        target -> {
          if (actor.oneIn(3)) {
            copy(actor, target, target);
          } else {
            actor.withSome(ModelObject::isArray, source -> copy(actor, source, target));
          }
        });
  }

  private static void copy(Actor actor, Twin source, Twin target) {
    ModelObject[] sources = source.object().slots;
    ModelObject[] targets = target.object().slots;
    int count = actor.below(Math.min(sources.length, targets.length) + 1);
    int from = actor.below(sources.length - count + 1);
    int to = actor.below(targets.length - count + 1);
    actor.mutator.copyElements(source.ref(), from, target.ref(), to, count);
    System.arraycopy(sources, from, targets, to, count);
  }

  static void shrink(Actor actor) {
    actor.withSome(
        Writes::isMutableArray,
        array -> {
          ModelObject object = array.object();
          int length = actor.below(object.slots.length + 1);
          Twin dropped =
              length < object.slots.length ? array.read(actor.mutator, length) : Twin.NULL;
          actor.mutator.shrink(array.ref(), length);
          object.slots = Arrays.copyOf(object.slots, length);
          actor.keep(dropped);
        });
  }

  static void freezeOrThaw(Actor actor) {
    actor.withSome(
        object -> object.isArray() && object.isOrdinary(),
        array -> {
          array.object().frozen = !array.object().frozen;
          if (array.object().frozen) {
            actor.mutator.freeze(array.ref());
          } else {
            actor.mutator.thaw(array.ref());
          }
        });
  }

  static void bytes(Actor actor) {
    actor.withSome(
        object -> object.kind == ObjectKind.BYTES && object.isOrdinary(),
        array -> {
          byte[] bytes = array.object().bytes;
          int offset = actor.below(bytes.length + 1);
          if (actor.oneIn(3)) {
            actor.mutator.shrinkBytes(array.ref(), offset);
            array.object().bytes = Arrays.copyOf(bytes, offset);
          } else {
            byte[] fresh = new byte[actor.below(bytes.length - offset + 1)];
            actor.random.nextBytes(fresh);
            actor.mutator.writeBytes(array.ref(), offset, fresh, 0, fresh.length);
            System.arraycopy(fresh, 0, bytes, offset, fresh.length);
          }
        });
  }
}
