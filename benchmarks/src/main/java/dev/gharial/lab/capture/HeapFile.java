package dev.gharial.lab.capture;

import dev.gharial.lab.io.AtomicFiles;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.CRC32;

/**
 * A {@code .heap} file, whose format is in {@code docs/formats.md}. Each {@link #forEach} streams
 * it from the start. Whatever is wrong with its contents becomes an {@link
 * IllegalArgumentException} that names it.
 */
public final class HeapFile {
  public static final int VERSION = 1;

  private static final String MAGIC = "GHARIAL HEAP\n";
  private static final String END = "END\n";
  private static final int TRAILER_BYTES = Integer.BYTES + END.length();
  private static final int SLICE_BYTES = 1 << 30;
  private static final int LEAST_OBJECT_BYTES = 5;
  private static final int MAX_NAMES = 255;

  /**
   * What precedes the roots and the objects.
   *
   * @param nanos the elapsed time of GHC's collection
   * @param threads how many threads it used
   * @param liveBytes GHC's own count, which leaves out static objects
   * @param types the name of each closure type, by its number
   */
  public record Summary(
      String ghc, long nanos, int threads, long liveBytes, List<String> types, int objects) {}

  private final Path path;
  private final Summary summary;
  private final long[] roots;
  private final long firstObject;

  /** Reads the header, and makes sure that the file is whole. */
  public HeapFile(Path path) {
    this.path = path;
    try (Arena arena = Arena.ofConfined()) {
      Input input = new Input(arena, 0);
      for (int i = 0; i < MAGIC.length(); i++) {
        if (input.size == 0 || input.next() != MAGIC.charAt(i)) {
          throw refusal("it is not a captured heap; make one with gharial capture");
        }
      }
      long version = input.number();
      if (version != VERSION) {
        throw refusal(
            "its format is version %s, and this Gharial reads only version %s; use a newer one"
                .formatted(version, VERSION));
      }
      requireWhole(input.bytes);
      summary = readSummary(input);
      roots = new long[input.count(input.size)];
      for (int i = 0; i < roots.length; i++) {
        roots[i] = input.number();
      }
      firstObject = input.position;
    }
  }

  /** Whether the file starts as a capture does, or is named as one and is no JVM's dump. */
  public static boolean isMeant(Path path) {
    boolean named = path.toString().endsWith(".heap");
    try (InputStream bytes = Files.newInputStream(path)) {
      String start = new String(bytes.readNBytes(MAGIC.length()), StandardCharsets.ISO_8859_1);
      boolean dump = start.startsWith("JAVA PROFILE") || start.startsWith("\037\213");
      return start.equals(MAGIC) || (named && !dump);
    } catch (IOException reportedOnOpening) {
      return named;
    }
  }

  private static Summary readSummary(Input input) {
    String ghc = input.text();
    long nanos = input.number();
    int threads = input.count(Integer.MAX_VALUE);
    long liveBytes = input.number();
    List<String> types = new ArrayList<>();
    for (int left = input.count(MAX_NAMES); left > 0; left--) {
      types.add(input.text());
    }
    int objects = input.count(input.size / LEAST_OBJECT_BYTES);
    return new Summary(ghc, nanos, threads, liveBytes, List.copyOf(types), objects);
  }

  private void requireWhole(MemorySegment bytes) {
    long body = bytes.byteSize() - TRAILER_BYTES;
    byte[] trailer = bytes.asSlice(body).toArray(ValueLayout.JAVA_BYTE);
    if (!new String(trailer, StandardCharsets.ISO_8859_1).endsWith(END)) {
      throw refusal("the capture is truncated");
    }
    CRC32 sum = new CRC32();
    for (long done = 0; done < body; done += SLICE_BYTES) {
      sum.update(bytes.asSlice(done, Math.min(SLICE_BYTES, body - done)).asByteBuffer());
    }
    if ((int) sum.getValue() != ByteBuffer.wrap(trailer).order(ByteOrder.LITTLE_ENDIAN).getInt()) {
      throw damaged("its checksum is wrong");
    }
  }

  public Summary summary() {
    return summary;
  }

  /** The addresses of the roots. */
  public long[] roots() {
    return roots.clone();
  }

  /** Shows each object, lowest address first. The one {@link Closure} is used for them all. */
  public void forEach(Consumer<Closure> action) {
    try (Arena arena = Arena.ofConfined()) {
      Input input = new Input(arena, firstObject);
      Closure closure = new Closure(input);
      for (int index = 0; index < summary.objects(); index++) {
        closure.read(index);
        action.accept(closure);
        while (closure.unread > 0) {
          closure.nextPointer();
        }
      }
      if (input.position != input.size - TRAILER_BYTES) {
        throw damaged("its objects do not end where the file does");
      }
    }
  }

  public IllegalArgumentException damaged(String how) {
    return refusal("the capture is damaged: " + how);
  }

  private IllegalArgumentException refusal(String why) {
    return new IllegalArgumentException("cannot load " + path + ": " + why);
  }

  /** The object that has just been read. Its fields are those of the format. */
  public final class Closure {
    public int index;
    public long address;
    public int type;
    public boolean isStatic;
    public int words;
    public int detail;
    public int pointers;

    private final Input input;
    private int unread;

    private Closure(Input input) {
      this.input = input;
    }

    private void read(int position) {
      long previous = address;
      index = position;
      address += input.number() * Long.BYTES;
      if (address <= previous) {
        throw damaged("its objects are not in the order of their addresses");
      }
      int kind = input.count(2L * summary.types().size() - 1);
      type = kind / 2;
      isStatic = kind % 2 != 0;
      words = input.count(Integer.MAX_VALUE);
      detail = input.count(Integer.MAX_VALUE);
      pointers = input.count(input.size);
      unread = pointers;
    }

    /** Returns the next of its {@link #pointers}, with its tag. */
    public long nextPointer() {
      unread--;
      long folded = input.number();
      return address + (folded >>> 1 ^ -(folded & 1));
    }
  }

  /** The format's numbers and texts, from a mapping that ends with its arena. */
  private final class Input {
    final MemorySegment bytes;
    final long size;
    long position;

    Input(Arena arena, long position) {
      this.position = position;
      try (FileChannel channel = FileChannel.open(path)) {
        size = channel.size();
        bytes = channel.map(FileChannel.MapMode.READ_ONLY, 0, size, arena);
      } catch (IOException e) {
        throw AtomicFiles.failure("load", path, e);
      }
    }

    int next() {
      if (position >= size) {
        throw refusal("the capture is truncated");
      }
      return bytes.get(ValueLayout.JAVA_BYTE, position++) & 0xff;
    }

    long number() {
      long number = 0;
      for (int shift = 0; shift < Long.SIZE; shift += 7) {
        int part = next();
        number |= (part & 0x7fL) << shift;
        if (part < 0x80) {
          return number;
        }
      }
      throw damaged("a number is too long");
    }

    int count(long most) {
      long count = number();
      if (count < 0 || count > Math.min(most, Integer.MAX_VALUE)) {
        throw damaged("the number " + Long.toUnsignedString(count) + " is out of range");
      }
      return (int) count;
    }

    String text() {
      StringBuilder text = new StringBuilder();
      for (int left = count(MAX_NAMES); left > 0; left--) {
        text.append((char) next());
      }
      return text.toString();
    }
  }
}
