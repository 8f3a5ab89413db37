package dev.gharial.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.ObjectKind;
import dev.gharial.runtime.Shape;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;

/**
 * A second reader of region files, which trusts the file and shares no code with the first. It
 * describes the objects that the root leads to, and does the same for objects in a heap.
 */
final class RegionModel {
  static final int PREAMBLE_BYTES = 12;
  static final int TRAILER_BYTES = 12;

  /** All of an object but its pointers, and those, with 0 for null. */
  private record Node(String content, List<Long> pointers) {}

  private record SavedShape(String name, int number, String layout) {}

  private RegionModel() {}

  static List<String> ofFile(byte[] file) {
    ByteBuffer in = ByteBuffer.wrap(file).position(PREAMBLE_BYTES);
    List<SavedShape> shapes = new ArrayList<>();
    for (int left = in.getInt(); left > 0; left--) {
      shapes.add(new SavedShape(text(in), in.getInt(), text(in)));
    }
    List<Node> nodes = new ArrayList<>();
    for (int left = in.getInt(); left > 0; left--) {
      nodes.add(read(in, shapes));
    }
    if (in.remaining() != TRAILER_BYTES) {
      throw new AssertionError("the objects do not end at the trailer");
    }
    return describe(1, number -> nodes.get((int) number - 1));
  }

  private static String text(ByteBuffer in) {
    return new String(bytes(in, in.getInt()), UTF_8);
  }

  private static byte[] bytes(ByteBuffer in, long length) {
    byte[] bytes = new byte[Math.toIntExact(length)];
    in.get(bytes);
    return bytes;
  }

  private static Node read(ByteBuffer in, List<SavedShape> shapes) {
    int kind = in.getInt();
    List<Long> pointers = new ArrayList<>();
    if (kind == -1) {
      return new Node(HexFormat.of().formatHex(bytes(in, in.getLong())), pointers);
    }
    if (kind == -2 || kind == -3) {
      for (int left = in.getInt(); left > 0; left--) {
        pointers.add((long) in.getInt());
      }
      return new Node("frozen " + (kind == -2 ? "ARRAY" : "SMALL_ARRAY"), pointers);
    }
    SavedShape shape = shapes.get(kind);
    StringBuilder content = new StringBuilder(shape.name + "/" + shape.number);
    for (char field : shape.layout.toCharArray()) {
      if (field == 'p') {
        pointers.add((long) in.getInt());
        content.append(" p");
      } else {
        content.append(' ').append(in.getLong());
      }
    }
    return new Node(content.toString(), pointers);
  }

  static List<String> ofHeap(Mutator mutator, long root) {
    return describe(root, ref -> read(mutator, ref));
  }

  private static Node read(Mutator mutator, long ref) {
    ObjectKind kind = mutator.kindOf(ref);
    List<Long> pointers = new ArrayList<>();
    if (kind == ObjectKind.BYTES) {
      byte[] bytes = new byte[Math.toIntExact(mutator.byteLength(ref))];
      mutator.readBytes(ref, 0, bytes, 0, bytes.length);
      return new Node(HexFormat.of().formatHex(bytes), pointers);
    }
    if (kind != ObjectKind.CONSTRUCTOR) {
      for (int index = 0; index < mutator.length(ref); index++) {
        pointers.add(mutator.getElement(ref, index));
      }
      return new Node((mutator.isFrozen(ref) ? "frozen " : "mutable ") + kind, pointers);
    }
    Shape shape = mutator.shapeOf(ref);
    StringBuilder content = new StringBuilder(shape.name() + "/" + mutator.number(ref));
    for (int field = 0; field < shape.fields(); field++) {
      if (shape.isPointer(field)) {
        pointers.add(mutator.getPointer(ref, field));
        content.append(" p");
      } else {
        content.append(' ').append(mutator.getWord(ref, field));
      }
    }
    return new Node(content.toString(), pointers);
  }

  /** Numbers objects in the order found, so that graphs of one form get one description. */
  private static List<String> describe(long root, LongFunction<Node> nodes) {
    Map<Long, Integer> numbers = new HashMap<>(Map.of(0L, 0, root, 1));
    ArrayDeque<Long> pending = new ArrayDeque<>(List.of(root));
    List<String> lines = new ArrayList<>();
    while (!pending.isEmpty()) {
      Node node = nodes.apply(pending.poll());
      for (long pointer : node.pointers) {
        if (numbers.putIfAbsent(pointer, numbers.size()) == null) {
          pending.add(pointer);
        }
      }
      lines.add(node.content + " " + node.pointers.stream().map(numbers::get).toList());
    }
    return lines;
  }
}
