package dev.gharial.runtime.inspect;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Frames;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.layout.Stacks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.code.Op;
import java.util.List;

/** The words for an object, and for each of its slots. */
final class Labels {
  private Labels() {}

  /** Such as {@code Pair (24 bytes, generation 1)}. */
  static String object(long address) {
    long header = Memory.load(address);
    return name(address, header)
        + " ("
        + Closures.sizeBytes(address, header)
        + " bytes, "
        + place(address)
        + ")";
  }

  private static String name(long address, long header) {
    String name = InfoTables.name(Header.info(header));
    ClosureType type = Header.type(header);
    if (type.isPointerArray()) {
      return name + "[" + PointerArrays.length(address) + "]";
    }
    if (type.layout() == ClosureType.Layout.BYTES) {
      return name + "[" + ByteArrays.length(address) + "]";
    }
    return type == ClosureType.THREAD
        ? name + " " + Memory.load(Refs.field(address, Header.pointers(header)))
        : name;
  }

  private static String place(long address) {
    if (SnapshotCursors.isStatic(address)) {
      return "static";
    }
    if (SnapshotCursors.regionOf(address) != 0) {
      return "compact";
    }
    int level = Spaces.level(address);
    return level == Spaces.NURSERY ? "nursery" : "generation " + (level - Spaces.AGED);
  }

  /** Such as {@code field 1}, {@code element 7} or {@code frame 2 (update), word 1}. */
  static String slot(long address, long slot) {
    long header = Memory.load(address);
    ClosureType type = Header.type(header);
    if (type.isPointerArray()) {
      return "element " + (slot - PointerArrays.slot(address, 0)) / WORD_BYTES;
    }
    long field = (slot - Refs.field(address, 0)) / WORD_BYTES;
    List<String> names = type.fieldNames();
    if (field >= 0 && field < names.size()) {
      return names.get((int) field);
    }
    long end = address + Closures.sizeBytes(address, header);
    return switch (type) {
      case STACK -> inFrames(Stacks.top(address), end, slot);
      case AP_STACK -> inFrames(address + Stacks.FROZEN_FIELD_BYTES, end, slot);
      case FUNCTION, THUNK -> "free variable " + (field - names.size());
      case PAP, AP -> "argument " + (field - names.size());
      default -> "field " + field;
    };
  }

  private static String inFrames(long first, long end, long slot) {
    int index = 0;
    for (long frame = first; frame < end; frame += Frames.sizeBytes(frame)) {
      boolean inside = slot >= frame && slot < frame + Frames.sizeBytes(frame);
      // A frame's reference table is the second word of its descriptor.
      if (inside || slot == Refs.field(Memory.load(frame), 0)) {
        return "frame "
            + index
            + kind(Frames.returnTo(frame))
            + (inside ? ", word " + (slot - frame) / WORD_BYTES : ", reference table");
      }
      index++;
    }
    throw new IllegalStateException("a stack's slot is in none of its frames");
  }

  private static String kind(int returnTo) {
    return switch (returnTo) {
      case Op.UPDATE, Op.CLAIMED_UPDATE -> " (update)";
      case Op.ARGUMENTS -> " (arguments)";
      case Op.CATCH -> " (catch)";
      case Op.ATOMICALLY -> " (atomically)";
      case Op.CATCH_RETRY -> " (orElse)";
      case Op.CATCH_STM -> " (catchSTM)";
      default -> "";
    };
  }

  static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}
