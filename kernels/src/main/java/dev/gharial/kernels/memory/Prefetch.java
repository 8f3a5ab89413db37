package dev.gharial.kernels.memory;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.HexFormat;

/**
 * The processor's prefetch instruction, which Java has no intrinsic for. A few bytes of machine
 * code are mapped and bound as a critical function, so a call involves no thread transition. It is
 * offered only on x86-64 Linux, where it is tested.
 */
public final class Prefetch {
  /**
   * The code of {@link #each}, with its arguments in rdi, rsi, rdx, rcx and r8.
   *
   * <pre>
   * next: mov rax, [rdi]; prefetcht0 [rdx + rax]; prefetcht0 [rdx + rax + 24]
   *       shr rax, cl;    prefetcht0 [r8 + rax]
   *       add rdi, 8; cmp rdi, rsi; jbe next; ret
   * </pre>
   */
  private static final byte[] X86_64 =
      HexFormat.of()
          .parseHex(
              "488b07"
                  + "0f180c02"
                  + "0f184c0218"
                  + "48d3e8"
                  + "410f180c00"
                  + "4883c708"
                  + "4839f7"
                  + "76e3"
                  + "c3");

  /**
   * The code of {@link #cells}, with its arguments in rdi, rsi and rdx, which is not 0.
   *
   * <pre>
   * next: bsf rax, rdx; imul rax, rsi; prefetcht0 [rdi + rax]
   *       lea rax, [rdx - 1]; and rdx, rax; jnz next; ret
   * </pre>
   */
  private static final byte[] CELLS_X86_64 =
      HexFormat.of()
          .parseHex("480fbcc2" + "480fafc6" + "0f180c07" + "488d42ff" + "4821c2" + "75eb" + "c3");

  private static final MemorySegment CODE = map(X86_64);
  private static final MemorySegment CELLS_CODE = map(CELLS_X86_64);

  /** Whether {@link #each} really prefetches. Otherwise it does nothing. */
  public static final boolean AVAILABLE = CODE.address() != 0 && CELLS_CODE.address() != 0;

  private static final FunctionDescriptor SIGNATURE =
      FunctionDescriptor.ofVoid(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG);

  private static final MethodHandle EACH = bind(CODE);
  private static final MethodHandle CELLS = bind(CELLS_CODE);

  /** This far into an object is prefetched too, since it may be in the next line. */
  public static final int REACH_BYTES = 24;

  /** No address near this one is valid, so the processor drops its prefetch at once. */
  private static final long NOWHERE = 1L << 60;

  private Prefetch() {}

  static MemorySegment map(byte[] code) {
    return Pages.LINUX && Pages.MAPPED && "amd64".equals(System.getProperty("os.arch"))
        ? Pages.executable(code)
        : MemorySegment.NULL;
  }

  /** Both take five words, since each new signature takes the JVM milliseconds to link. */
  private static MethodHandle bind(MemorySegment code) {
    return AVAILABLE
        ? Linker.nativeLinker().downcallHandle(code, SIGNATURE, Linker.Option.critical(false))
        : MethodHandles.empty(SIGNATURE.toMethodType());
  }

  /** Starts to load each of 64 cells whose bit is set. */
  public static void cells(long first, long cellBytes, long bits) {
    try {
      if (bits != 0) {
        CELLS.invokeExact(Memory.BASE + first, cellBytes, bits, 0L, 0L);
      }
    } catch (Throwable e) {
      throw new IllegalStateException("prefetch could not be called", e);
    }
  }

  /**
   * For each word from {@code first} to {@code last}, starts to load what it points to, and its
   * entry in a side table. Any word is safe. One call serves several, because the caller must spill
   * its registers around it.
   */
  public static void each(long first, long last, long table, int shift) {
    call(first, last, Memory.BASE, Memory.BASE + table, shift);
  }

  /** As {@link #each}, for the entries alone. With a shift of 0, the table is an offset. */
  public static void entries(long first, long last, long table, int shift) {
    call(first, last, NOWHERE, Memory.BASE + table, shift);
  }

  /** As {@link #each}, for the objects alone. */
  public static void objects(long first, long last) {
    call(first, last, Memory.BASE, NOWHERE, 0);
  }

  private static void call(long first, long last, long objects, long table, int shift) {
    long base = Memory.BASE;
    try {
      EACH.invokeExact(
          base + (first & Memory.ADDRESS_MASK),
          base + (last & Memory.ADDRESS_MASK),
          objects,
          (long) shift,
          table);
    } catch (Throwable e) {
      throw new IllegalStateException("prefetch could not be called", e);
    }
  }
}
