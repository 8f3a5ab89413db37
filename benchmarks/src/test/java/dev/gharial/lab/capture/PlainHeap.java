package dev.gharial.lab.capture;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/** A small capture, read and written from the manual's description with none of the lab's code. */
public record PlainHeap(List<Long> roots, SortedMap<Long, Entry> objects) {
  private static final String MAGIC = "GHARIAL HEAP\n";

  public record Entry(
      String type, boolean isStatic, long words, long detail, List<Long> pointers) {}

  /** Copies one of the files that lie beside this class. */
  public static Path resource(String name, Path folder) throws IOException {
    try (InputStream bytes = Objects.requireNonNull(PlainHeap.class.getResourceAsStream(name))) {
      return Files.write(folder.resolve(name), bytes.readAllBytes());
    }
  }

  public static PlainHeap read(Path file) throws IOException {
    ByteBuffer in = ByteBuffer.wrap(Files.readAllBytes(file)).position(MAGIC.length() + 1);
    text(in);
    numbers(in, 3);
    List<String> types = Stream.generate(() -> text(in)).limit(number(in)).toList();
    long count = number(in);
    PlainHeap heap = new PlainHeap(numbers(in, number(in)), new TreeMap<>());
    for (long address = 0; count > 0; count--) {
      List<Long> head = numbers(in, 5);
      address += 8 * head.get(0);
      List<Long> pointers = new ArrayList<>();
      for (long folded : numbers(in, head.get(4))) {
        pointers.add(address + (folded % 2 == 0 ? folded / 2 : -(folded + 1) / 2));
      }
      String type = types.get((int) (head.get(1) / 2));
      heap.objects.put(
          address, new Entry(type, head.get(1) % 2 == 1, head.get(2), head.get(3), pointers));
    }
    return heap;
  }

  private static List<Long> numbers(ByteBuffer in, long count) {
    return Stream.generate(() -> number(in)).limit(count).toList();
  }

  private static long number(ByteBuffer in) {
    byte low = in.get();
    return low >= 0 ? low : (low & 127) + 128 * number(in);
  }

  private static String text(ByteBuffer in) {
    byte[] bytes = new byte[(int) number(in)];
    in.get(bytes);
    return new String(bytes, US_ASCII);
  }

  /** The objects that the roots lead to. */
  public List<Entry> reachable() {
    Set<Long> seen = new HashSet<>();
    List<Entry> reached = new ArrayList<>();
    for (Deque<Long> pending = new ArrayDeque<>(roots); !pending.isEmpty(); ) {
      long address = pending.pop() & ~7L;
      if (seen.add(address)) {
        Entry entry = Objects.requireNonNull(objects.get(address));
        reached.add(entry);
        pending.addAll(entry.pointers());
      }
    }
    return reached;
  }

  public Path write(Path file) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    List<String> types = objects.values().stream().map(Entry::type).distinct().toList();
    out.writeBytes((MAGIC + "\1\0039.9").getBytes(US_ASCII));
    put(out, 1234, 1, 0, types.size());
    for (String type : types) {
      put(out, type.length());
      out.writeBytes(type.getBytes(US_ASCII));
    }
    put(out, objects.size(), roots.size());
    roots.forEach(root -> put(out, root));
    long previous = 0;
    for (var object : objects.entrySet()) {
      long address = object.getKey();
      Entry entry = object.getValue();
      put(out, (address - previous) / 8, 2L * types.indexOf(entry.type()), entry.words());
      put(out, entry.detail(), entry.pointers().size());
      for (long pointer : entry.pointers()) {
        put(out, pointer >= address ? 2 * (pointer - address) : 2 * (address - pointer) - 1);
      }
      previous = address;
    }
    CRC32 sum = new CRC32();
    sum.update(out.toByteArray());
    out.writeBytes(
        ByteBuffer.allocate(4).order(ByteOrder.LITTLE_ENDIAN).putInt((int) sum.getValue()).array());
    out.writeBytes("END\n".getBytes(US_ASCII));
    return Files.write(file, out.toByteArray());
  }

  private static void put(ByteArrayOutputStream out, long... numbers) {
    for (long number : numbers) {
      long rest = number;
      for (; rest >= 128; rest /= 128) {
        out.write((int) (rest % 128 + 128));
      }
      out.write((int) rest);
    }
  }
}
