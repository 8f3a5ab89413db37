package dev.gharial.kernels.memory;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/**
 * The operating system's pages. Where there is no {@code mmap}, or the system property {@code
 * gharial.mmap} is {@code false}, memory comes from an arena and is never given back.
 *
 * <h2>Note: huge pages</h2>
 *
 * <p>Heaps take memory, count it and give it back in <em>grains</em>. A huge page of more than a
 * grain, as Linux has with pages of 16 or 64 KiB, would make memory resident that no heap has taken
 * or counted. So there the system is asked for none.
 */
public final class Pages {
  /** A whole number of pages, and of any huge pages in use. The reservation is aligned to it. */
  public static final long GRAIN_BYTES = 2L << 20;

  private static final long SMALL_BYTES = 4096;

  private static final String OS = System.getProperty("os.name", "");
  static final boolean LINUX = OS.startsWith("Linux");
  static final boolean POSIX = LINUX || OS.startsWith("Mac");
  static final boolean MAPPED = POSIX && !"false".equals(System.getProperty("gharial.mmap"));

  private static final int READ_WRITE = 3;
  private static final int READ_EXECUTE = 5;
  private static final int PRIVATE_UNRESERVED = LINUX ? 0x4022 : 0x1042;
  private static final int SHARED_UNRESERVED = LINUX ? 0x4021 : 0x1041;
  private static final int FIXED = 0x10;
  private static final int ADVISE_DONT_NEED = 4;
  private static final int ADVISE_HUGE = 14;
  private static final int ADVISE_NOT_HUGE = 15;
  private static final int ADVISE_DONT_DUMP = 16;
  private static final int ADVISE_DUMP = 17;
  private static final int ADVISE_COLLAPSE = 25;
  private static final boolean HUGE =
      !"false".equals(System.getProperty("gharial.hugePages")) && hugePagesFit(SystemFiles.OWN);
  private static final int USUAL_ADVICE = HUGE ? ADVISE_HUGE : ADVISE_NOT_HUGE;
  static final long FAILED = -1;

  private Pages() {}

  /** Holds the C functions, so that they are bound only where they exist. */
  private static final class Libc {
    /** Each new signature takes the JVM milliseconds to link, and spare registers do no harm. */
    static final MethodHandle ANY =
        Linker.nativeLinker()
            .downcallHandle(
                FunctionDescriptor.of(
                    JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG));

    static final MemorySegment MADVISE = find("madvise");
    static final MemorySegment MPROTECT = find("mprotect");
    static final MemorySegment MUNMAP = find("munmap");
    static final MemorySegment MMAP = find("mmap");
    static final long PAGE_BYTES = (int) invoke(find("getpagesize"), 0, 0, 0, 0);

    private Libc() {}
  }

  private static MemorySegment find(String name) {
    return Linker.nativeLinker().defaultLookup().findOrThrow(name);
  }

  static MethodHandle bind(String name, FunctionDescriptor descriptor) {
    return Linker.nativeLinker().downcallHandle(find(name), descriptor);
  }

  /** Where the system does not give their size, huge pages are a page table's worth of pages. */
  private static boolean hugePagesFit(SystemFiles files) {
    long bytes = files.number("sys/kernel/mm/transparent_hugepage/hpage_pmd_size", "");
    long known = bytes == SystemFiles.NONE ? pageBytes() / Long.BYTES * pageBytes() : bytes;
    return known <= GRAIN_BYTES;
  }

  /** Maps machine code as read-and-execute, or returns {@code NULL} if the system refuses. */
  static MemorySegment executable(byte[] code) {
    long page = map(0, SMALL_BYTES, false);
    if (page == FAILED) {
      return MemorySegment.NULL;
    }
    MemorySegment segment = MemorySegment.ofAddress(page).reinterpret(SMALL_BYTES);
    segment.copyFrom(MemorySegment.ofArray(code));
    return call(Libc.MPROTECT, page, SMALL_BYTES, READ_EXECUTE) ? segment : MemorySegment.NULL;
  }

  /** Faults in a range that holds zeroes and that no other thread is using. */
  public static void touch(long address, long bytes) {
    for (long offset = 0; offset < bytes; offset += SMALL_BYTES) {
      Memory.storeByte(address + offset, (byte) 0);
    }
  }

  /** Zeroes a range, and gives the whole grains in it back to the system. */
  public static void discard(long address, long bytes) {
    long end = address + bytes;
    long first = Memory.alignUp(address, GRAIN_BYTES);
    long last = end & -GRAIN_BYTES;
    if (first < last && drop(Memory.BASE + first, last - first)) {
      zero(address, first - address);
      zero(last, end - last);
    } else {
      zero(address, bytes);
    }
  }

  /**
   * As {@link #discard}, for a range whose huge pages may have been split. Its next user gets huge
   * pages again.
   */
  public static void renew(long address, long bytes) {
    discard(address, bytes);
    if (!LINUX || !MAPPED) {
      return;
    }
    long end = address + bytes;
    long first = Memory.alignUp(address, GRAIN_BYTES);
    long last = end & -GRAIN_BYTES;
    // An emptied page table would stay, and keep faults small. A new mapping has none.
    if (first < last) {
      map(Memory.BASE + first, last - first, false);
    }
    allowHuge(address, bytes);
    if (HUGE && address != first) {
      advise(first - GRAIN_BYTES, GRAIN_BYTES, ADVISE_COLLAPSE);
    }
    if (HUGE && end != last) {
      advise(last, GRAIN_BYTES, ADVISE_COLLAPSE);
    }
  }

  /** Whether {@link #giveBack} does anything. */
  public static boolean canGiveBack() {
    return MAPPED;
  }

  /** The least that can be given back. */
  public static long pageBytes() {
    return MAPPED ? Libc.PAGE_BYTES : SMALL_BYTES;
  }

  /**
   * Gives the whole pages in a range back to the system, splitting huge ones if it must. They then
   * read as zeroes, and the rest of the range is left as it is.
   */
  public static void giveBack(long address, long bytes) {
    long first = Memory.alignUp(address, pageBytes());
    long last = (address + bytes) & -pageBytes();
    if (first < last) {
      drop(Memory.BASE + first, last - first);
    }
  }

  /** Keeps the system from making huge pages that overlap the whole pages of a range. */
  public static void keepSmall(long address, long bytes) {
    advise(address, bytes, ADVISE_NOT_HUGE);
  }

  /** Undoes {@link #keepSmall}. */
  public static void allowHuge(long address, long bytes) {
    advise(address, bytes, USUAL_ADVICE);
  }

  /** Advice that the system refuses costs speed or memory, and nothing else. */
  private static void advise(long address, long bytes, int advice) {
    long first = Memory.alignUp(address, pageBytes());
    long last = (address + bytes) & -pageBytes();
    if (LINUX && MAPPED && first < last) {
      call(Libc.MADVISE, Memory.BASE + first, last - first, advice);
    }
  }

  private static void zero(long address, long bytes) {
    Memory.SEGMENT.asSlice(address, bytes).fill((byte) 0);
  }

  private static boolean drop(long machineAddress, long bytes) {
    if (!MAPPED) {
      return false;
    }
    return LINUX
        ? call(Libc.MADVISE, machineAddress, bytes, ADVISE_DONT_NEED)
        : map(machineAddress, bytes, false) != FAILED;
  }

  /** Asks for huge pages, or for none, at the machine's addresses. */
  static void adviseUsual(long at, long bytes) {
    if (LINUX) {
      call(Libc.MADVISE, at, bytes, USUAL_ADVICE);
    }
  }

  /** Sets whether a range of the machine's addresses is in a core dump. */
  static void setDumped(long at, long bytes, boolean dumped) {
    if (LINUX && MAPPED) {
      call(Libc.MADVISE, at, bytes, dumped ? ADVISE_DUMP : ADVISE_DONT_DUMP);
    }
  }

  /** Maps zeroes in place of what is at a machine's address, or if that is 0, anywhere. */
  static long map(long at, long bytes, boolean shared) {
    int flags = (shared ? SHARED_UNRESERVED : PRIVATE_UNRESERVED) | (at == 0 ? 0 : FIXED);
    return invoke(Libc.MMAP, at, bytes, READ_WRITE, flags);
  }

  static void unmap(long at, long bytes) {
    call(Libc.MUNMAP, at, bytes, 0);
  }

  private static boolean call(MemorySegment function, long at, long bytes, int argument) {
    return (int) invoke(function, at, bytes, argument, 0) == 0;
  }

  /** The last two arguments are those of an anonymous mapping. */
  private static long invoke(MemorySegment function, long at, long bytes, long third, long fourth) {
    try {
      return (long) Libc.ANY.invokeExact(function, at, bytes, third, fourth, -1L, 0L);
    } catch (Throwable e) {
      throw new IllegalStateException("the C library could not be called", e);
    }
  }
}
