package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.mutator.RootStack;
import java.io.StringWriter;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Set;
import java.util.function.BiConsumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs small lazy programs on checked heaps with tiny nurseries. */
final class MachineFixture {
  /**
   * Runs a test under both collectors, on one capability and two, with both blackholings, and with
   * compaction forced.
   */
  @Retention(RetentionPolicy.RUNTIME)
  @ParameterizedTest
  @ValueSource(
      strings = {
        "--nonmoving-gc",
        "--copying-gc --blackholing=eager",
        "--nonmoving-gc -N2 --blackholing=eager --mark-threads=2",
        "--nonmoving-gc -N2 --compaction=always",
        "--copying-gc -N2 -G3"
      })
  @interface EachMachine {}

  /**
   * A cycle stands still from {@code startGC#} to {@code performGC#}, and no thread is cut short.
   */
  static final String STEPPED = "--collector-thread=off -A1m -O4m -C1000";

  /** What every test program may use. */
  private static final String LIBRARY =
      """
      awaitBlocked t = case threadStatus t of { ThreadBlocked -> t; _ -> do { yield (); awaitBlocked t } }
      awaitFinished t = case threadStatus t of { ThreadFinished -> (); _ -> do { yield (); awaitFinished t } }
      forkBlocked action = do { t <- forkIO action; awaitBlocked t }
      spawn action = do { m <- newEmptyMVar (); forkIO (\\_ -> do { x <- action (); putMVar m x }); m }
      churn n = length [1..n]
      spin n = if n == 0 then 0 else spin n
      """;

  private MachineFixture() {}

  static StgProgram compile(String source) {
    return StgProgram.compile("test.stg", source + LIBRARY);
  }

  static Heap open(String flags) {
    return Heap.open(("--warm-up=off --prefault=off " + flags).split(" +"));
  }

  static Heap openChecked(String flags) {
    return open("-DS -A32k -O0 " + flags);
  }

  /** Asserts the lines that a program prints, and that no thread dies of an exception. */
  static void assertPrints(String flags, String source, String... lines) {
    try (Heap heap = openChecked(flags)) {
      assertPrints(heap, source, lines);
    }
  }

  static void assertPrints(Heap heap, String source, String... lines) {
    StringBuilder out = new StringBuilder();
    StringBuilder err = new StringBuilder();
    compile(source).run(heap, out, err);
    assertThat(err).isEmpty();
    assertThat(out.toString().lines()).containsExactly(lines);
  }

  /** Runs a program on one capability, which stands still while each line is shown. */
  static void watch(String flags, String source, BiConsumer<Heap, String> onLine) {
    try (Heap heap = openChecked(flags)) {
      StringWriter out =
          new StringWriter() {
            @Override
            public void write(String text) {
              onLine.accept(heap, text.strip());
            }
          };
      compile(source).run(heap, out, out);
    }
  }

  /** The addresses of all that the thread being {@link #watch}ed can reach. */
  static Set<Long> reachable(Heap heap) {
    RootStack roots = heap.storage.attachments.ofCurrentThread().roots;
    ArrayDeque<Long> pending = new ArrayDeque<>();
    for (int i = 0; i < roots.size(); i++) {
      pending.push(roots.get(i));
    }
    Set<Long> seen = new HashSet<>();
    while (!pending.isEmpty()) {
      long address = Refs.address(pending.pop());
      if (address != Refs.NULL && seen.add(address)) {
        Closures.forEachSlot(address, slot -> pending.push(Memory.load(slot)));
      }
    }
    return seen;
  }

  static ClosureType typeOf(long address) {
    return Header.type(Memory.load(address));
  }
}
