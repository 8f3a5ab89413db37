package dev.gharial.lab.jmh;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Nanoseconds for an operation of the public API, with the collections that it causes. */
@OperationsPerInvocation(MutatorBenchmark.OPERATIONS)
public class MutatorBenchmark extends Defaults {
  static final int OPERATIONS = 1 << 12;

  private static final Shape LINK = Shape.of("Link", 1, 1);
  private static final int ROOTS_AT_ONCE = 16;

  /** A heap whose roots are an old array and an old list, each of {@link #OPERATIONS} entries. */
  @State(Scope.Thread)
  public static class Session {
    Heap heap;
    Mutator mutator;
    int array;
    int list;

    String collectorFlag() {
      return "--nonmoving-gc";
    }

    @Setup
    public void open() {
      heap = Heap.open(collectorFlag(), "-Fd0", "--warm-up=off");
      mutator = heap.attach();
      array = mutator.push(mutator.newArray(OPERATIONS, Mutator.NULL));
      list = mutator.push(newList(mutator));
      mutator.collect();
    }

    @TearDown
    public void close() {
      mutator.close();
      heap.close();
    }
  }

  /** A session for the operations that allocate, whose cost depends on the collector. */
  public static class Collected extends Session {
    @Param({"copying", "nonmoving"})
    public String collector;

    @Override
    String collectorFlag() {
      return "--" + collector + "-gc";
    }
  }

  private static long newList(Mutator mutator) {
    long list = Mutator.NULL;
    for (int i = 0; i < OPERATIONS; i++) {
      list = mutator.construct(LINK, list, i);
    }
    return list;
  }

  /** Makes a link of a list that soon dies. */
  @Benchmark
  public long construct(Collected session) {
    return newList(session.mutator);
  }

  /** Reads a link's word and its pointer. */
  @Benchmark
  public long readFields(Session session) {
    Mutator mutator = session.mutator;
    long sum = 0;
    long link = mutator.getRoot(session.list);
    while (link != Mutator.NULL) {
      sum += mutator.getWord(link, 1);
      link = mutator.getPointer(link, 0);
    }
    return sum;
  }

  /** Pushes a root and pops it, in runs, so that the compiler cannot cancel one with the other. */
  @Benchmark
  public long pushPop(Session session) {
    Mutator mutator = session.mutator;
    long ref = mutator.getRoot(session.list);
    long sum = 0;
    for (int run = 0; run < OPERATIONS / ROOTS_AT_ONCE; run++) {
      for (int i = 0; i < ROOTS_AT_ONCE; i++) {
        mutator.push(ref);
      }
      for (int i = 0; i < ROOTS_AT_ONCE; i++) {
        sum += mutator.pop();
      }
    }
    return sum;
  }

  /** Makes a link and stores it in an old array, from where some links are promoted. */
  @Benchmark
  public void writeArray(Collected session) {
    Mutator mutator = session.mutator;
    for (int i = 0; i < OPERATIONS; i++) {
      long link = mutator.construct(LINK, Mutator.NULL, i);
      mutator.setElement(mutator.getRoot(session.array), i, link);
    }
  }
}
