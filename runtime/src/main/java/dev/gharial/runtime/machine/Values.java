package dev.gharial.runtime.machine;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.code.Headers;
import dev.gharial.runtime.code.Program;
import dev.gharial.runtime.mutator.RootStack;
import dev.gharial.runtime.objects.Allocation;

/** Builds and reads the language's ordinary values, for one worker. Building may move objects. */
final class Values {
  private static final long APPLICATION = Headers.application(1);

  /** Also what stops the reading of a string that is a cycle. */
  private static final int MOST_CHARACTERS = 1 << 24;

  private final Image image;
  private final Allocation allocation;
  private final RootStack roots;
  private final long[] fields = new long[4];

  Values(Image image, Allocation allocation, RootStack roots) {
    this.image = image;
    this.allocation = allocation;
    this.roots = roots;
  }

  long of(Builtin constructor, long first) {
    return of(constructor, first, Refs.NULL);
  }

  long of(Builtin constructor, long first, long second) {
    fields[0] = first;
    fields[1] = second;
    return allocation.withFields(constructor.header, fields, constructor.fields) + constructor.tag;
  }

  long number(long value) {
    long box = allocation.raw(2 * WORD_BYTES);
    Memory.store(box, Builtin.INT.header);
    Memory.store(box + WORD_BYTES, value);
    return box + Builtin.INT.tag;
  }

  long bool(boolean value) {
    return image.constant(value ? Builtin.TRUE : Builtin.FALSE);
  }

  /** {@code Just} a reference, or {@code Nothing} for null. */
  long maybe(long ref) {
    return ref == Refs.NULL ? image.constant(Builtin.NOTHING) : of(Builtin.JUST, ref);
  }

  /** An object of one of the machine's own types, with every field null or zero. */
  long blank(long header) {
    return allocation.zeroed(header, (long) Header.words(header) * WORD_BYTES);
  }

  /** A thunk that applies one of the program's entries to an argument. */
  long application(Program.Entry function, long argument) {
    fields[0] = Refs.NULL;
    fields[1] = image.entry(function);
    fields[2] = argument;
    fields[3] = 0;
    return allocation.withFields(APPLICATION, fields, fields.length);
  }

  /** A list of code points. */
  long string(String text) {
    int list = roots.push(image.constant(Builtin.NIL));
    for (int end = text.length(); end > 0; end -= Character.charCount(text.codePointBefore(end))) {
      long character = number(text.codePointBefore(end));
      roots.set(list, of(Builtin.CONS, character, roots.get(list)));
    }
    return roots.pop();
  }

  /** Reads a list of code points that has been evaluated in full. */
  static String text(long string) {
    return text(string, Long.MAX_VALUE);
  }

  /** Reads the start of one, which has been evaluated that far. */
  static String text(long string, long most) {
    StringBuilder text = new StringBuilder();
    long list = Thunks.resolve(string);
    long left = most;
    for (;
        left > 0 && Builtin.CONS.matches(list);
        left--, list = Thunks.resolve(Fields.get(list, 1))) {
      long character = Thunks.resolve(Fields.get(list, 0));
      long code = Builtin.INT.matches(character) ? Fields.get(character, 0) : -1;
      if (code < 0 || code > Character.MAX_CODE_POINT) {
        throw new IllegalArgumentException("expected a character, not " + describe(character));
      }
      if (text.appendCodePoint((int) code).length() > MOST_CHARACTERS) {
        throw new IllegalArgumentException(
            "a string may have " + MOST_CHARACTERS + " characters at most");
      }
    }
    if (left > 0 && !Builtin.NIL.matches(list)) {
      throw new IllegalArgumentException("expected an evaluated string, not " + describe(list));
    }
    return text.toString();
  }

  static ClosureType typeOf(long ref) {
    return Header.type(Memory.load(Refs.address(ref)));
  }

  /** The name of an object's constructor or type. */
  static String nameOf(long ref) {
    return InfoTables.name(Header.info(Memory.load(Refs.address(ref)))).replace("#", "");
  }

  /** A few words for an error message. */
  static String describe(long ref) {
    if (Builtin.INT.matches(ref)) {
      return "the number " + Fields.get(ref, 0);
    }
    ClosureType type = typeOf(ref);
    if (type == ClosureType.FUNCTION || type == ClosureType.PAP) {
      return "a function";
    }
    return (type.isConstructor() ? "the constructor " : "an object of type ") + nameOf(ref);
  }
}
