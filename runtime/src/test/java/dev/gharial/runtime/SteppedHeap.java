package dev.gharial.runtime;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A base for tests that each use one checked heap, whose cycles move only when told to. */
abstract class SteppedHeap {
  /** Runs a test once for each way to collect the oldest generation, given as flags. */
  @Retention(RetentionPolicy.RUNTIME)
  @ParameterizedTest
  @ValueSource(
      strings = {
        "--nonmoving-gc",
        "--nonmoving-gc --compaction=always",
        "--copying-gc",
        "-G1",
        "-G3 --bitmap=atomic -N2 -qn2 --mark-threads=2"
      })
  @interface EachCollector {}

  HeapFixture f;
  Mutator m;

  /** A test that may throw anything. */
  interface Body {
    void run() throws Throwable;
  }

  /** Opens the heap on the test's own thread, and closes it afterwards. */
  void with(String flags, Body body) {
    try (HeapFixture opened = HeapFixture.stepped("-DS --aging=on " + flags)) {
      f = opened;
      m = opened.mutator;
      body.run();
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new AssertionError(e);
    }
  }

  long root(int index) {
    return m.getRoot(index);
  }
}
