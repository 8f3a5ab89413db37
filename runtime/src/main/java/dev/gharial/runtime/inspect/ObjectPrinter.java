package dev.gharial.runtime.inspect;

import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.objects.BytesAccess;
import dev.gharial.runtime.weak.NameTable;
import dev.gharial.runtime.weak.WeakTable;
import dev.gharial.runtime.weak.Weaks;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Prints an object as a tree. It uses no barrier, so what it reads is not kept alive. */
public final class ObjectPrinter {
  public static final int DEPTH = 4;
  public static final int WIDTH = 16;
  private static final int MOST_LINES = 1000;

  /** Text, followed by an object unless that is null. */
  private record Line(int depth, String text, long address) {}

  private final WeakTable weaks;
  private final int mostDepth;
  private final int width;
  private final Map<Long, Integer> numbers = new HashMap<>();
  private final Set<Long> opened = new HashSet<>();

  private ObjectPrinter(WeakTable weaks, int depth, int width) {
    this.weaks = weaks;
    mostDepth = depth;
    this.width = Math.min(width, MOST_LINES);
  }

  /** Prints fields to a depth, and {@code width} of each object's. No stack may be running. */
  public static String print(WeakTable weaks, long ref, int depth, int width) {
    if (depth < 0 || width < 0) {
      throw new IllegalArgumentException(
          "the depth and the width must not be negative: " + depth + ", " + width);
    }
    return ref == Refs.NULL
        ? "NULL"
        : new ObjectPrinter(weaks, depth, width).tree(Refs.address(ref));
  }

  private String tree(long root) {
    List<String> lines = new ArrayList<>();
    ArrayDeque<Line> pending = new ArrayDeque<>(List.of(new Line(0, "", root)));
    while (!pending.isEmpty() && lines.size() < MOST_LINES) {
      Line line = pending.pop();
      String object = line.address == Refs.NULL ? "" : open(line, pending);
      lines.add("  ".repeat(line.depth) + line.text + object);
    }
    if (!pending.isEmpty()) {
      lines.add("... cut off at " + MOST_LINES + " lines");
    }
    return String.join("\n", lines);
  }

  /** Returns the words for a line's object, and queues its fields if they are to be shown. */
  private String open(Line line, ArrayDeque<Line> pending) {
    numbers.putIfAbsent(line.address, numbers.size() + 1);
    String number = "#" + numbers.get(line.address);
    if (opened.contains(line.address)) {
      return number + " again";
    }
    Contents contents = new Contents(line.address, line.depth + 1);
    String label = number + " " + Labels.object(line.address);
    if (line.depth == mostDepth && !contents.lines.isEmpty()) {
      return label + " ...";
    }
    opened.add(line.address);
    contents.lines.reversed().forEach(pending::push);
    return label;
  }

  /** The lines under one object. */
  private final class Contents {
    final List<Line> lines = new ArrayList<>();
    private final long address;
    private final int depth;
    private long omitted;

    Contents(long address, int depth) {
      this.address = address;
      this.depth = depth;
      long header = Memory.load(address);
      ClosureType type = Header.type(header);
      if (type.isConstructor()) {
        fields(header);
      } else if (type.layout() == ClosureType.Layout.BYTES) {
        bytes();
      } else if (type == ClosureType.WEAK) {
        weak();
      } else if (type == ClosureType.COMPACT) {
        text("holds " + RegionChunks.usedBytes(address) + " bytes");
      } else if (type == ClosureType.STABLE_NAME) {
        text("number: " + NameTable.numberOf(address));
      } else {
        Closures.forEachSlot(address, slot -> slot(slot, true));
      }
      if (omitted > 0) {
        text("... " + omitted + " more");
      }
    }

    private void fields(long header) {
      for (int field = 0; field < InfoTables.fields(Header.info(header)); field++) {
        slot(Refs.field(address, field), Closures.isPointerField(header, field));
      }
    }

    private void slot(long slot, boolean isPointer) {
      if (lines.size() >= width) {
        omitted++;
      } else if (isPointer) {
        // Pairs with the write barrier's release.
        pointer(Labels.slot(address, slot), Memory.loadAcquire(slot));
      } else {
        text(Labels.slot(address, slot) + ": " + Memory.load(slot));
      }
    }

    private void bytes() {
      long length = ByteArrays.length(address);
      byte[] shown = new byte[(int) Math.min(length, width)];
      BytesAccess.read(address, 0, shown, 0, shown.length);
      if (shown.length > 0) {
        text(HexFormat.ofDelimiter(" ").formatHex(shown));
      }
      omitted = length - shown.length;
    }

    private void weak() {
      if (weaks.isAlive(address)) {
        pointer("key", Weaks.get(address, Weaks.KEY));
        pointer("value", Weaks.get(address, Weaks.VALUE));
        pointer("finalizer's environment", Weaks.get(address, Weaks.ENVIRONMENT));
      } else {
        text("dead");
      }
    }

    private void pointer(String name, long ref) {
      lines.add(new Line(depth, name + (ref == Refs.NULL ? ": NULL" : ": "), Refs.address(ref)));
    }

    private void text(String text) {
      lines.add(new Line(depth, text, Refs.NULL));
    }
  }
}
