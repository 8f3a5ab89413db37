package dev.gharial.runtime.compact;

import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.threads.Waiting;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/**
 * Loads a saved region. The file is read once into private memory and checked there in full; only
 * then is any shape declared or any part of the heap touched.
 */
public final class RegionReader implements AutoCloseable {
  private static final ValueLayout.OfInt INT =
      ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.BIG_ENDIAN);
  private static final ValueLayout.OfLong LONG =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.BIG_ENDIAN);
  private static final int PIECE_BYTES = 1 << 20;

  /** Returns the header of the shape with this declaration. */
  @FunctionalInterface
  public interface Shapes {
    long declare(String name, String layout, int number);
  }

  private record SavedShape(String name, String layout, int number) {}

  private final Path file;
  private final Arena arena = Arena.ofConfined();
  private final List<SavedShape> shapes = new ArrayList<>();
  private MemorySegment data = MemorySegment.NULL;
  private long position;
  private long firstObject;

  /** Each object's offset in the region, with its tag. */
  private long[] offsets = {};

  private long bytes;

  public RegionReader(Path file) {
    this.file = file;
  }

  /**
   * Reads and checks the file, which may be at most {@code mostBytes} long. No mutator is needed.
   */
  public void read(long mostBytes) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw refuse(Files.exists(file) ? "it is not a regular file" : "there is no such file");
    }
    // A pending interrupt would close the channel.
    boolean interrupted = Thread.interrupted();
    try (FileChannel channel = FileChannel.open(file)) {
      long size = channel.size();
      requirePreamble(channel, size);
      if (size > mostBytes) {
        throw refuse("it is bigger than the heap may be; raise -M");
      }
      data = readWhole(channel, size);
    } catch (AccessDeniedException e) {
      throw refuse("permission denied");
    } catch (ClosedByInterruptException e) {
      throw refuse("the thread was interrupted");
    } finally {
      Waiting.restore(interrupted);
    }
    position = RegionFormat.PREAMBLE_BYTES;
    for (int left = count(RegionFormat.MAX_SHAPES, Integer.BYTES); left > 0; left--) {
      shapes.add(readShape());
    }
    offsets = new long[count(ObjectGraph.MAX_OBJECTS, Integer.BYTES)];
    firstObject = position;
    for (int number = 0; number < offsets.length; number++) {
      measureObject(number);
    }
    require(offsets.length > 0 && position == data.byteSize(), "its objects do not fill it");
  }

  private void requirePreamble(FileChannel channel, long size) throws IOException {
    ByteBuffer preamble = ByteBuffer.allocate(RegionFormat.PREAMBLE_BYTES);
    fill(channel, preamble, 0);
    if (preamble.getLong(0) != RegionFormat.MAGIC) {
      throw refuse("it is not a saved compact region");
    }
    if (size < RegionFormat.PREAMBLE_BYTES + RegionFormat.TRAILER_BYTES) {
      throw refuse("it is truncated");
    }
    int version = preamble.getInt(Long.BYTES);
    if (version != RegionFormat.VERSION) {
      throw refuse(
          "it has format version "
              + version
              + ", and this release reads version "
              + RegionFormat.VERSION);
    }
    ByteBuffer length = ByteBuffer.allocate(Long.BYTES);
    fill(channel, length, size - RegionFormat.TRAILER_BYTES);
    if (length.getLong(0) != size) {
      throw refuse("it is truncated, or its end has been altered");
    }
  }

  /** Returns all but the trailer. */
  private MemorySegment readWhole(FileChannel channel, long size) throws IOException {
    MemorySegment whole = arena.allocate(size);
    CRC32C checksum = new CRC32C();
    long summed = size - Integer.BYTES;
    for (long at = 0; at < size; at += PIECE_BYTES) {
      fill(channel, whole.asSlice(at, Math.min(PIECE_BYTES, size - at)).asByteBuffer(), at);
      checksum.update(whole.asSlice(at, Math.clamp(summed - at, 0, PIECE_BYTES)).asByteBuffer());
    }
    if ((int) checksum.getValue() != whole.get(INT, summed)) {
      throw refuse("its checksum does not match, so it has been altered");
    }
    return whole.asSlice(0, size - RegionFormat.TRAILER_BYTES);
  }

  private static void fill(FileChannel channel, ByteBuffer buffer, long at) throws IOException {
    int read = 0;
    while (buffer.hasRemaining() && read >= 0) {
      read = channel.read(buffer, at + buffer.position());
    }
  }

  private SavedShape readShape() throws IOException {
    String name = text(RegionFormat.MAX_NAME_BYTES);
    int number = nextInt();
    String layout = text(InfoTables.MAX_FIELDS);
    require(
        number >= 0 && layout.chars().allMatch(c -> c == 'p' || c == 'w'), "a shape is impossible");
    return new SavedShape(name, layout, number);
  }

  private String text(int mostBytes) throws IOException {
    int length = count(mostBytes, 1);
    try {
      return StandardCharsets.UTF_8
          .newDecoder()
          .decode(data.asSlice(skip(length), length).asByteBuffer())
          .toString();
    } catch (CharacterCodingException e) {
      throw refuse("it is malformed: a name is not UTF-8");
    }
  }

  private void measureObject(int number) throws IOException {
    offsets[number] = bytes;
    int kind = nextInt();
    require(kind >= RegionFormat.SMALL_ARRAY && kind < shapes.size(), "an object has no shape");
    if (kind >= 0) {
      SavedShape shape = shapes.get(kind);
      for (int field = 0; field < shape.layout.length(); field++) {
        if (shape.layout.charAt(field) == 'p') {
          nextPointer();
        } else {
          skip(Long.BYTES);
        }
      }
      offsets[number] += Refs.tagOfConstructor(shape.number);
      bytes += (1L + Math.max(shape.layout.length(), 1)) * Memory.WORD_BYTES;
    } else if (kind == RegionFormat.BYTES) {
      long length = nextLong();
      skip(length);
      bytes += ByteArrays.sizeBytes(length);
    } else {
      int length = count(Integer.MAX_VALUE, Integer.BYTES);
      for (int index = 0; index < length; index++) {
        nextPointer();
      }
      bytes += PointerArrays.sizeBytes(arrayHeader(kind), length);
    }
  }

  private static long arrayHeader(int kind) {
    return kind == RegionFormat.ARRAY
        ? PointerArrays.FROZEN_ARRAY
        : PointerArrays.FROZEN_SMALL_ARRAY;
  }

  /** Builds what {@link #read} accepted in a new region, and returns the first object. */
  public long build(Compactor compactor, Shapes declarations) throws IOException {
    long[] headers =
        shapes.stream()
            .mapToLong(shape -> declarations.declare(shape.name, shape.layout, shape.number))
            .toArray();
    long base = compactor.roomInNewRegion(bytes);
    position = firstObject;
    for (long offset : offsets) {
      long object = Refs.address(base + offset);
      int kind = nextInt();
      if (kind >= 0) {
        buildConstructor(object, headers[kind], shapes.get(kind).layout, base);
      } else if (kind == RegionFormat.BYTES) {
        long length = nextLong();
        ByteArrays.initialize(object, length);
        MemorySegment.copy(data, skip(length), Memory.SEGMENT, ByteArrays.payload(object), length);
      } else {
        int length = nextInt();
        PointerArrays.initialize(object, arrayHeader(kind), length, Refs.NULL);
        for (int index = 0; index < length; index++) {
          Memory.store(PointerArrays.slot(object, index), nextReference(base));
        }
      }
      Compactor.seal(object);
    }
    return base + offsets[0];
  }

  private void buildConstructor(long object, long header, String layout, long base)
      throws IOException {
    Memory.store(object, header);
    for (int field = 0; field < layout.length(); field++) {
      Memory.store(
          Refs.field(object, field),
          layout.charAt(field) == 'p' ? nextReference(base) : nextLong());
    }
  }

  private long nextReference(long base) throws IOException {
    int pointer = nextPointer();
    return pointer == 0 ? Refs.NULL : base + offsets[pointer - 1];
  }

  private int nextPointer() throws IOException {
    int pointer = nextInt();
    require(pointer >= 0 && pointer <= offsets.length, "a pointer leads to no object");
    return pointer;
  }

  /** Reads a count of things that each take at least {@code leastBytes} of the rest of the file. */
  private int count(int most, int leastBytes) throws IOException {
    int count = nextInt();
    require(
        count >= 0 && count <= most && count <= (data.byteSize() - position) / leastBytes,
        "a count is too large");
    return count;
  }

  private int nextInt() throws IOException {
    return data.get(INT, skip(Integer.BYTES));
  }

  private long nextLong() throws IOException {
    return data.get(LONG, skip(Long.BYTES));
  }

  /** Passes over some bytes, and returns where they began. */
  private long skip(long count) throws IOException {
    require(count >= 0 && count <= data.byteSize() - position, "an object runs past the end");
    position += count;
    return position - count;
  }

  private void require(boolean condition, String fault) throws IOException {
    if (!condition) {
      throw refuse("it is malformed: " + fault);
    }
  }

  private IOException refuse(String reason) {
    return new IOException("cannot load " + file + ": " + reason);
  }

  @Override
  public void close() {
    arena.close();
  }
}
