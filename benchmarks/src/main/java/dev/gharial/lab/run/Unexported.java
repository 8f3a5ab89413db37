package dev.gharial.lab.run;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.StgProgram;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;

/** Calls the methods that the runtime has for the lab alone, and so does not export. */
final class Unexported {
  private static final MethodHandle RUN_WITH_GAPS =
      find(
          StgProgram.class,
          "runWithGaps",
          Heap.class,
          Appendable.class,
          Appendable.class,
          List.class,
          AtomicBoolean.class);
  private static final MethodHandle ABANDON = find(Heap.class, "abandon");

  private Unexported() {}

  private static MethodHandle find(Class<?> owner, String name, Class<?>... parameters) {
    try {
      return MethodHandles.privateLookupIn(owner, MethodHandles.lookup())
          .findVirtual(owner, name, MethodType.methodType(void.class, parameters));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("the runtime is not the one that the lab was built with", e);
    }
  }

  static void runWithGaps(
      StgProgram program,
      Heap heap,
      Appendable out,
      Appendable err,
      List<OptionalLong> arguments,
      AtomicBoolean userInterrupt) {
    call(RUN_WITH_GAPS, program, heap, out, err, arguments, userInterrupt);
  }

  static void abandon(Heap heap) {
    call(ABANDON, heap);
  }

  private static void call(MethodHandle method, Object... arguments) {
    try {
      method.invokeWithArguments(arguments);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new IllegalStateException("the runtime threw a checked exception", e);
    }
  }
}
