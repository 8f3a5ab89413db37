package dev.gharial.kernels.memory;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.HexFormat;

/** Where the calling thread's stack has got to. It is offered where {@link Prefetch} is. */
public final class StackPointer {
  /** {@code mov rax, rsp; ret}. */
  private static final MemorySegment CODE = Prefetch.map(HexFormat.of().parseHex("4889e0" + "c3"));

  public static final boolean AVAILABLE = CODE.address() != 0;

  private static final MethodHandle READ =
      AVAILABLE
          ? Linker.nativeLinker()
              .downcallHandle(
                  CODE, FunctionDescriptor.of(ValueLayout.JAVA_LONG), Linker.Option.critical(false))
          : MethodHandles.zero(long.class);

  private StackPointer() {}

  /** The machine's address of the top of the stack, which grows downwards; 0 if not available. */
  public static long read() {
    try {
      return (long) READ.invokeExact();
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new IllegalStateException("the stack pointer could not be read", e);
    }
  }
}
