package dev.gharial.lab.cache;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Prefetch;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a kernel in a {@link RecordingLoader} calls. It is public for that loader alone. */
public final class Recorder {
  private static final BitSet STACK_CHUNKS = new BitSet();
  private static @Nullable CacheModel model;

  private Recorder() {}

  /** Sends the accesses that {@code action} makes, on this thread, to {@code target}. */
  static synchronized void feed(CacheModel target, Runnable action) {
    model = target;
    try {
      action.run();
    } finally {
      model = null;
      STACK_CHUNKS.clear();
    }
  }

  /** Comes before each load. */
  public static void read(long address) {
    model().access(address, regionOf(address));
  }

  public static void read(long ref, long offset) {
    read((ref & Memory.ADDRESS_MASK) + offset);
  }

  public static void write(long ref, long offset) {
    write((ref & Memory.ADDRESS_MASK) + offset);
  }

  /** Comes before {@code Memory.copyWords}. */
  public static void copyWords(long from, long to, long bytes) {
    for (long offset = 0; offset < bytes; offset += Memory.WORD_BYTES) {
      read(from, offset);
      write(to, offset);
    }
  }

  /** Comes before each store or exchange. */
  public static void write(long address) {
    read(address);
    if (regionOf(address) == Region.BITMAP) {
      model().objectMarked();
    }
  }

  /** Stands for {@code Prefetch.each}, and does what its machine code does. */
  public static void each(long first, long last, long table, int shift) {
    objects(first, last);
    entries(first, last, table, shift);
  }

  /** Stands for {@code Prefetch.objects}. */
  public static void objects(long first, long last) {
    entries(first, last, 0, 0);
    entries(first, last, Prefetch.REACH_BYTES, 0);
  }

  /** Stands for {@code Prefetch.entries}. */
  public static void entries(long first, long last, long table, int shift) {
    for (long slot = first; slot <= last; slot += Memory.WORD_BYTES) {
      read(slot & Memory.ADDRESS_MASK);
      long entry = Memory.load(slot & Memory.ADDRESS_MASK);
      // Any other entry is not an address, and the processor drops its prefetch.
      if (entry >= 0 && entry < Memory.BYTES) {
        long address = table + (entry >>> shift);
        model().prefetch(address, regionOf(address));
      }
    }
  }

  /** Comes before each read of a mark. A mark is never written without being read first. */
  public static void usingMarkOf(long ref) {
    model().usingMarkOf(ref & Memory.ADDRESS_MASK);
  }

  /** Stack chunks lie among the objects, so they are noted as they are taken. */
  public static long takeChunk(ChunkSource source) {
    long chunk = source.takeChunk();
    STACK_CHUNKS.set((int) (chunk / ChunkSource.CHUNK_BYTES));
    return chunk;
  }

  /**
   * Room for an info table. The reloaded classes define their tables once more, and would otherwise
   * write them over the process's own.
   */
  public static long allocate(long bytes) {
    if (bytes > 3 * Memory.WORD_BYTES) {
      throw new IllegalStateException("a recorded kernel may define only plain info tables");
    }
    return Header.info(InfoTables.pointersFirst("Recorded", ClosureType.CONSTRUCTOR, 0, 0, 1));
  }

  private static Region regionOf(long address) {
    if (address >= Geometry.HEAP_START) {
      int chunk = (int) (address / ChunkSource.CHUNK_BYTES);
      return STACK_CHUNKS.get(chunk) ? Region.STACK : Region.OBJECT;
    }
    return address >= Geometry.BYTE_MARKS ? Region.BITMAP : Region.TABLE;
  }

  private static CacheModel model() {
    return Objects.requireNonNull(model, "a recorded kernel ran with no model to feed");
  }
}
