package dev.gharial.lab.profile;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Counts the calling thread's events in user mode, through Linux's {@code perf_event_open}. */
final class HardwareCounters implements AutoCloseable {
  /** An event, by the kernel's type and configuration. */
  record Event(String name, int type, long config) {}

  private static final int HARDWARE = 0;
  private static final int CACHE = 3;
  private static final long READ_MISS = 1 << 16;

  static final List<Event> MISSES =
      List.of(
          new Event("L1 load misses", CACHE, READ_MISS),
          new Event("last-level cache misses", HARDWARE, 3),
          new Event("TLB load misses", CACHE, READ_MISS | 3));

  private static final Map<String, Long> SYSTEM_CALLS = Map.of("amd64", 298L, "aarch64", 241L);

  // The size and the fields of struct perf_event_attr.
  private static final int ATTRIBUTE_BYTES = 64;
  private static final int SIZE = 4;
  private static final int CONFIG = 8;
  private static final int READ_FORMAT = 32;
  private static final int OPTIONS = 40;
  private static final long WITH_TIMES = 3;
  private static final long USER_MODE_ONLY = 1 << 5 | 1 << 6;

  private static final int NOT_PERMITTED = 1;
  private static final int ACCESS_DENIED = 13;

  /** The totals are the count, the time enabled and the time really counted. */
  private record Open(String name, int descriptor, long[] totals) {}

  private final Arena arena = Arena.ofConfined();
  private final MemorySegment reading = arena.allocate(JAVA_LONG, 3);
  private final List<Open> open = new ArrayList<>();
  private @Nullable MethodHandle read;
  private String whyNone = "this machine offers none";

  /** Opens those of the events that the machine has. */
  HardwareCounters(List<Event> events) {
    Long number = SYSTEM_CALLS.get(System.getProperty("os.arch"));
    if (number == null || !System.getProperty("os.name").startsWith("Linux")) {
      whyNone = "they need Linux on x86-64 or AArch64";
      return;
    }
    read = bind("read", FunctionDescriptor.of(JAVA_LONG, JAVA_INT, ADDRESS, JAVA_LONG));
    MethodHandle syscall =
        bind(
            "syscall",
            FunctionDescriptor.of(
                JAVA_LONG, JAVA_LONG, ADDRESS, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG),
            Linker.Option.firstVariadicArg(1),
            Linker.Option.captureCallState("errno"));
    MemorySegment state = arena.allocate(Linker.Option.captureStateLayout());
    for (Event event : events) {
      long descriptor = call(syscall, state, number, attributes(event), 0L, -1L, -1L, 0L);
      // On Linux, errno is all of the state.
      int errno = state.get(JAVA_INT, 0);
      if (descriptor >= 0) {
        open.add(new Open(event.name(), (int) descriptor, new long[3]));
      } else if (errno == NOT_PERMITTED || errno == ACCESS_DENIED) {
        whyNone = "kernel.perf_event_paranoid or a sandbox forbids them";
      }
    }
  }

  private MemorySegment attributes(Event event) {
    MemorySegment attributes = arena.allocate(ATTRIBUTE_BYTES, Long.BYTES);
    attributes.set(JAVA_INT, 0, event.type());
    attributes.set(JAVA_INT, SIZE, ATTRIBUTE_BYTES);
    attributes.set(JAVA_LONG, CONFIG, event.config());
    attributes.set(JAVA_LONG, READ_FORMAT, WITH_TIMES);
    attributes.set(JAVA_LONG, OPTIONS, USER_MODE_ONLY);
    return attributes;
  }

  /** Runs the action, and adds its events to the totals. */
  void count(Runnable action) {
    add(-1);
    action.run();
    add(1);
  }

  private void add(int sign) {
    for (Open counter : open) {
      long bytes = reading.byteSize();
      if (call(Objects.requireNonNull(read), counter.descriptor(), reading, bytes) != bytes) {
        throw new IllegalStateException("the counter of " + counter.name() + " cannot be read");
      }
      for (int i = 0; i < counter.totals().length; i++) {
        counter.totals()[i] += sign * reading.getAtIndex(JAVA_LONG, i);
      }
    }
  }

  /** Each event's total over {@code objects}, scaled up if it had to share a counter. */
  Map<String, Double> per(long objects) {
    Map<String, Double> figures = new LinkedHashMap<>();
    for (Open counter : open) {
      long[] totals = counter.totals();
      if (totals[2] > 0) {
        figures.put(counter.name(), (double) totals[0] * totals[1] / totals[2] / objects);
      }
    }
    return figures;
  }

  /** Why there are no figures, if there are none. */
  String whyNone() {
    return whyNone;
  }

  @Override
  public void close() {
    for (Open counter : open) {
      call(bind("close", FunctionDescriptor.of(JAVA_INT, JAVA_INT)), counter.descriptor());
    }
    arena.close();
  }

  private static MethodHandle bind(String name, FunctionDescriptor type, Linker.Option... options) {
    Linker linker = Linker.nativeLinker();
    return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), type, options);
  }

  private static long call(MethodHandle function, Object... arguments) {
    try {
      return ((Number) function.invokeWithArguments(arguments)).longValue();
    } catch (Throwable e) {
      throw new IllegalStateException("the C library could not be called", e);
    }
  }
}
