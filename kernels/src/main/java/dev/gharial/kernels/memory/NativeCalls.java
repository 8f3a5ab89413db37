package dev.gharial.kernels.memory;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;

/**
 * The restricted foreign calls that the runtime needs, so that only this module needs the access.
 */
public final class NativeCalls {
  private static final MethodHandle ON_POINTER =
      Linker.nativeLinker().downcallHandle(FunctionDescriptor.ofVoid(ValueLayout.ADDRESS));

  private static final SymbolLookup LIBC = Linker.nativeLinker().defaultLookup();
  private static final MethodHandle CALLOC =
      Linker.nativeLinker()
          .downcallHandle(
              LIBC.findOrThrow("calloc"),
              FunctionDescriptor.of(
                  ValueLayout.JAVA_LONG, ValueLayout.JAVA_LONG, ValueLayout.JAVA_LONG));

  /** The C library's {@code free}. */
  public static final MemorySegment FREE = LIBC.findOrThrow("free");

  private NativeCalls() {}

  /** Returns zeroed memory for {@link #FREE} to free; its address is 0 if there is none. */
  public static MemorySegment allocate(long bytes) {
    try {
      return view((long) CALLOC.invokeExact(Math.max(bytes, 1), 1L), bytes);
    } catch (Throwable e) {
      throw new IllegalStateException("calloc could not be called", e);
    }
  }

  /** Calls a C function of type {@code void (*)(void *)}. */
  public static void call(MemorySegment function, MemorySegment argument) {
    try {
      ON_POINTER.invokeExact(function, argument);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new IllegalStateException("a native function could not be called", e);
    }
  }

  /** A view of memory outside the reservation. */
  public static MemorySegment view(long machineAddress, long bytes) {
    return MemorySegment.ofAddress(machineAddress).reinterpret(bytes);
  }
}
