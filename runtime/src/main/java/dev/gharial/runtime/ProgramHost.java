package dev.gharial.runtime;

import dev.gharial.kernels.memory.NativeCalls;
import dev.gharial.runtime.machine.Machine;
import dev.gharial.runtime.mutator.Capability;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongFunction;

/** A lazy program's output, arguments, interrupts and foreign memory. */
record ProgramHost(
    Heap heap,
    Appendable out,
    Appendable err,
    LongFunction<OptionalLong> arguments,
    AtomicBoolean userInterrupt)
    implements Machine.Host {
  @Override
  public synchronized void write(String text, boolean isError) {
    try {
      (isError ? err : out).append(text);
    } catch (IOException e) {
      throw new UncheckedIOException(
          "the program's output could not be written: " + e.getMessage(), e);
    }
  }

  @Override
  public OptionalLong argument(long index) {
    return arguments.apply(index);
  }

  @Override
  public long allocateForeign(Capability capability, long bytes) {
    MemorySegment memory = bytes < 0 ? MemorySegment.NULL : NativeCalls.allocate(bytes);
    if (memory.address() == 0) {
      throw new IllegalArgumentException("the C library cannot allocate " + bytes + " bytes");
    }
    DirectMutator mutator = new DirectMutator(heap, capability);
    try {
      return mutator.access.in(mutator.foreignMemory().newForeignPointer(memory, NativeCalls.FREE));
    } catch (RuntimeException e) {
      NativeCalls.call(NativeCalls.FREE, memory);
      throw e;
    }
  }

  @Override
  public MemorySegment foreignSegment(Capability capability, long foreign) {
    DirectMutator mutator = new DirectMutator(heap, capability);
    return mutator.foreignMemory().segmentOf(mutator.access.out(foreign));
  }
}
