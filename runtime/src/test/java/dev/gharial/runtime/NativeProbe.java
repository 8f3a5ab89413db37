package dev.gharial.runtime;

import static java.lang.foreign.ValueLayout.ADDRESS;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A real C function of type {@code void (*)(void *)} that notes each argument it is given. */
final class NativeProbe {
  final List<Long> calls = new CopyOnWriteArrayList<>();
  final MemorySegment function = upcall(this, "note", FunctionDescriptor.ofVoid(ADDRESS));

  void note(MemorySegment argument) {
    calls.add(argument.address());
  }

  /** Makes a C function of a method. It lasts while the result is reachable. */
  static MemorySegment upcall(Object receiver, String method, FunctionDescriptor type) {
    try {
      MethodHandle target = MethodHandles.lookup().bind(receiver, method, type.toMethodType());
      return Linker.nativeLinker().upcallStub(target, type, Arena.ofAuto());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(method, e);
    }
  }

  static MemorySegment libc(String name) {
    return Linker.nativeLinker().defaultLookup().findOrThrow(name);
  }

  static MethodHandle libc(String name, FunctionDescriptor type) {
    return Linker.nativeLinker().downcallHandle(libc(name), type);
  }
}
