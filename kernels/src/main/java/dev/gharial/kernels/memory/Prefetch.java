package dev.gharial.kernels.memory;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/**
 * The processor's prefetch instruction, which Java has no intrinsic for. A few bytes of machine
 * code are mapped and bound as a critical function, so a call involves no thread transition. It is
 * offered only on x86-64 Linux, where it is tested.
 */
public final class Prefetch {
  /** {@code prefetcht0 [rdi]; prefetcht0 [rsi]; ret}. */
  private static final byte[] X86_64 = {0x0f, 0x18, 0x0f, 0x0f, 0x18, 0x0e, (byte) 0xc3};

  private static final MemorySegment CODE =
      Pages.LINUX && Pages.MAPPED && "amd64".equals(System.getProperty("os.arch"))
          ? Pages.executable(X86_64)
          : MemorySegment.NULL;

  /** Whether {@link #both} really prefetches. Otherwise it does nothing. */
  public static final boolean AVAILABLE = CODE.address() != 0;

  private static final MethodHandle BOTH =
      AVAILABLE
          ? Linker.nativeLinker()
              .downcallHandle(
                  CODE,
                  FunctionDescriptor.ofVoid(ValueLayout.JAVA_LONG, ValueLayout.JAVA_LONG),
                  Linker.Option.critical(false))
          : MethodHandles.empty(MethodType.methodType(void.class, long.class, long.class));

  private Prefetch() {}

  /** Starts to load two addresses into the cache. Any address is safe. */
  public static void both(long first, long second) {
    try {
      BOTH.invokeExact(Memory.BASE + first, Memory.BASE + second);
    } catch (Throwable e) {
      throw new IllegalStateException("prefetch could not be called", e);
    }
  }
}
