package dev.gharial.lab.cache;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a kernel in a {@link RecordingLoader} calls in place of {@link Memory} and {@link Prefetch}.
 * Each method has the name and the type of the one that it stands for. It is public only because
 * another class loader calls it.
 */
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

  public static long load(long address) {
    read(address);
    return Memory.load(address);
  }

  public static long loadAcquire(long address) {
    read(address);
    return Memory.loadAcquire(address);
  }

  public static int loadInt(long address) {
    read(address);
    return Memory.loadInt(address);
  }

  public static byte loadByte(long address) {
    read(address);
    return Memory.loadByte(address);
  }

  public static void store(long address, long value) {
    write(address);
    Memory.store(address, value);
  }

  public static void storeRelease(long address, long value) {
    write(address);
    Memory.storeRelease(address, value);
  }

  public static void storeInt(long address, int value) {
    write(address);
    Memory.storeInt(address, value);
  }

  public static void storeByte(long address, byte value) {
    write(address);
    Memory.storeByte(address, value);
  }

  public static long compareAndExchange(long address, long expected, long value) {
    write(address);
    return Memory.compareAndExchange(address, expected, value);
  }

  /** Does what the machine code of {@link Prefetch#each} does. */
  public static void each(long first, long last, long table, int shift) {
    for (long slot = first; slot <= last; slot += Memory.WORD_BYTES) {
      long entry = load(slot & Memory.ADDRESS_MASK);
      // Any other entry is not an address, and the processor drops its prefetch.
      if (entry >= 0 && entry < Memory.BYTES) {
        model().prefetch(entry, regionOf(entry));
        model().prefetch(table + (entry >>> shift), Region.BITMAP);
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
    STACK_CHUNKS.set(chunkOf(chunk));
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

  private static void read(long address) {
    model().access(address, regionOf(address));
  }

  private static void write(long address) {
    Region region = regionOf(address);
    model().access(address, region);
    if (region == Region.BITMAP) {
      model().objectMarked();
    }
  }

  private static Region regionOf(long address) {
    if (address >= Geometry.HEAP_START) {
      return STACK_CHUNKS.get(chunkOf(address)) ? Region.STACK : Region.OBJECT;
    }
    return address >= Geometry.BYTE_MARKS ? Region.BITMAP : Region.TABLE;
  }

  private static int chunkOf(long address) {
    return (int) (address / ChunkSource.CHUNK_BYTES);
  }

  private static CacheModel model() {
    return Objects.requireNonNull(model, "a recorded kernel ran with no model to feed");
  }
}
