package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;

import dev.gharial.kernels.memory.NativeCalls;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.function.IntToLongFunction;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;

/**
 * Does every operation of a mutator many times while the JVM throws errors at it, and checks the
 * heap against what the operations should have left. An operation that throws is done again.
 */
final class Accidents {
  /** More than fills a chunk of each remembered set, and the window of the root stack. */
  private static final int MANY = 2100;

  private static final int FEW = 3;
  private static final int STRIDE = 8;
  private static final Shape BOX = HeapFixture.BOX;
  private static final MemorySegment FREE = NativeCalls.FREE;
  private static final Shape HOLDER = Shape.of("Holder", 1, 0);
  private static final Shape WIDE = Shape.of("Wide", 0, 100);

  /** Does an operation for each number below a count, in order, and says how often it threw. */
  interface Ordeal {
    int run(int count, IntConsumer operation);
  }

  private interface Write {
    void to(int i, long ref);
  }

  private final String flags;
  private final boolean duringCycle;
  private final Ordeal ordeal;
  private HeapFixture f;
  private Mutator m;
  int errors;

  Accidents(String flags, boolean duringCycle, Ordeal ordeal) {
    this.flags = flags;
    this.duringCycle = duringCycle;
    this.ordeal = ordeal;
  }

  void runAll() {
    writes();
    allocations();
    roots();
    stops();
  }

  private void inHeap(String name, Runnable body) {
    try (HeapFixture opened = HeapFixture.stepped("--poison -A64k " + flags)) {
      f = opened;
      m = opened.mutator;
      m.push(m.newArray(STRIDE * MANY, NULL));
      body.run();
    } catch (RuntimeException | Error e) {
      throw new AssertionError(name + " with " + flags + (duringCycle ? " in a cycle" : ""), e);
    }
  }

  private void age() {
    m.collect();
    if (duringCycle) {
      f.cycles.startMarking();
    }
  }

  private void settle() {
    f.list(5000);
    f.cycles.finish();
    m.collect();
  }

  private long at(int i) {
    return m.getElement(m.getRoot(0), STRIDE * i);
  }

  private void put(int i, long ref) {
    m.setElement(m.getRoot(0), STRIDE * i, ref);
  }

  private static void require(long found, long expected) {
    if (found != expected) {
      throw new AssertionError("found " + found + ", not " + expected);
    }
  }

  private void writes() {
    Runnable nothing = () -> {};
    write("setElement", nothing, this::at, this::put);
    write(
        "exchangeElement",
        nothing,
        this::at,
        (i, ref) -> m.exchangeElement(m.getRoot(0), STRIDE * i, at(i), ref));
    Runnable holders = () -> fill(i -> m.allocate(HOLDER));
    write(
        "setPointer",
        holders,
        i -> m.getPointer(at(i), 0),
        (i, ref) -> m.setPointer(at(i), 0, ref));
    Runnable variables = () -> fill(i -> m.newVariable(NULL));
    write(
        "setVariable", variables, i -> m.getVariable(at(i)), (i, ref) -> m.setVariable(at(i), ref));
    write(
        "exchangeVariable",
        variables,
        i -> m.getVariable(at(i)),
        (i, ref) -> m.exchangeVariable(at(i), m.getVariable(at(i)), ref));
    write(
        "copyElements",
        () -> fill(i -> m.newSmallArray(2, NULL)),
        i -> m.getElement(at(i), 1),
        (i, ref) -> {
          m.setElement(at(i), 0, ref);
          m.copyElements(at(i), 0, at(i), 1, 1);
        });
    Handle[] handles = new Handle[MANY];
    write(
        "set",
        () -> Arrays.setAll(handles, i -> m.newHandle(NULL)),
        i -> m.get(handles[i]),
        (i, ref) -> m.set(handles[i], ref));
    Runnable pushed = () -> IntStream.range(0, 2 * MANY).forEach(i -> m.push(NULL));
    write("setRoot", pushed, i -> m.getRoot(1 + i), (i, ref) -> m.setRoot(1 + i, ref));
  }

  private void fill(IntToLongFunction make) {
    for (int i = 0; i < MANY; i++) {
      put(i, make.applyAsLong(i));
    }
  }

  /** What is overwritten lives on only where the marker does not look, and later writes count. */
  private void write(String name, Runnable prepare, IntToLongFunction read, Write write) {
    inHeap(
        name,
        () -> {
          prepare.run();
          for (int i = 0; i < MANY; i++) {
            write.to(i, f.box(i));
          }
          age();
          int moved = m.push(m.newSmallArray(MANY, NULL));
          long young = f.box(-1);
          for (int i = 0; i < MANY; i++) {
            m.setElement(m.getRoot(moved), i, read.applyAsLong(i));
          }
          errors += ordeal.run(MANY, i -> write.to(i, young));
          for (int i = 0; i < MANY; i++) {
            require(read.applyAsLong(i), young);
          }
          for (int i = 0; i < MANY; i += 2) {
            write.to(i, f.box(MANY + i));
          }
          settle();
          for (int i = 0; i < MANY; i++) {
            require(f.unbox(read.applyAsLong(i)), i % 2 == 0 ? MANY + i : -1);
            require(f.unbox(m.getElement(m.getRoot(moved), i)), i);
          }
        });
  }

  private void allocations() {
    LongUnaryOperator first = array -> f.unbox(m.getElement(array, 0));
    LongUnaryOperator length = bytes -> m.byteLength(bytes) % 4000;
    make(
        "construct",
        MANY,
        i -> m.construct(HOLDER, f.box(i)),
        ref -> f.unbox(m.getPointer(ref, 0)));
    make("newVariable", MANY, i -> m.newVariable(f.box(i)), ref -> f.unbox(m.getVariable(ref)));
    make("newArray", 200, i -> m.newArray(50, f.box(i)), first);
    make("huge newArray", FEW, i -> m.newArray(50_000, f.box(i)), first);
    make("newBytes", 400, i -> m.newBytes(i, (byte) 0), length);
    make("large newBytes", 30, i -> m.newBytes(4000 + i, (byte) 0), length);
    make("newPinnedBytes", 400, i -> m.foreignMemory().newPinnedBytes(i, 8), length);
    make("shrinkBytes", FEW, i -> shrunk(m.newBytes(20_000, (byte) 0), i), length);
    make(
        "static",
        50,
        i -> withWord(m.staticObjects().construct(WIDE, new long[100]), i),
        ref -> f.unbox(ref));
    make(
        "caf",
        FEW,
        i -> m.staticObjects().evaluateCaf(m.staticObjects().newCaf(NULL), f.box(i)),
        ref -> f.unbox(ref));
    make("weak pointer", FEW, this::weakToStatic, weak -> f.unbox(m.weakPointers().get(weak)));
    make("region", FEW, this::compacted, ref -> f.unbox(ref));
    make("foreign pointer", FEW, this::foreign, ref -> m.foreignMemory().segmentOf(ref).byteSize());
    make("stable name", FEW, this::named, ref -> f.unbox(ref));
    make("handle", FEW, this::throughHandleAndStablePointer, ref -> f.unbox(ref));
  }

  private long shrunk(long bytes, int length) {
    m.shrinkBytes(bytes, length);
    return bytes;
  }

  private long withWord(long ref, long word) {
    m.setWord(ref, 0, word);
    return ref;
  }

  private long weakToStatic(int i) {
    long key = m.staticObjects().construct(BOX, i);
    return m.weakPointers().create(key, key, (other, environment) -> {}, NULL);
  }

  private long compacted(int i) {
    put(i, m.compactRegions().create());
    long box = f.box(i);
    return m.compactRegions().add(at(i), box);
  }

  private long foreign(int i) {
    return m.foreignMemory()
        .newForeignPointer(NativeCalls.view(MemorySegment.NULL.address(), i), FREE);
  }

  private long named(int i) {
    put(i, f.box(i));
    m.stableReferences().nameOf(at(i));
    return at(i);
  }

  private long throughHandleAndStablePointer(int i) {
    Handle handle = m.newHandle(f.box(i));
    long pointer = m.stableReferences().newPointer(m.get(handle));
    m.free(handle);
    long box = m.stableReferences().get(pointer);
    m.stableReferences().free(pointer);
    return box;
  }

  private void make(String name, int count, IntToLongFunction make, LongUnaryOperator read) {
    inHeap(
        name,
        () -> {
          age();
          errors += ordeal.run(count, i -> put(i, make.applyAsLong(i)));
          require(m.rootCount(), 1);
          settle();
          for (int i = 0; i < count; i++) {
            require(read.applyAsLong(at(i)), i);
          }
        });
  }

  private void roots() {
    inHeap(
        "push and pop",
        () -> {
          age();
          fill(f::box);
          errors += ordeal.run(MANY, i -> m.push(at(i)));
          fill(i -> NULL);
          require(m.rootCount(), 1 + MANY);
          m.collectMinor();
          long[] popped = new long[MANY];
          errors += ordeal.run(MANY, i -> popped[MANY - 1 - i] = m.pop());
          require(m.rootCount(), 1);
          fill(i -> popped[i]);
          settle();
          for (int i = 0; i < MANY; i++) {
            require(f.unbox(at(i)), i);
          }
        });
  }

  private void stops() {
    stop("collectMinor", i -> m.collectMinor());
    stop("collect", i -> m.collect());
    stop("whyAlive", i -> m.inspector().whyAlive(at(0)));
    stop("awaitFinalizers", i -> m.weakPointers().awaitFinalizers());
    stop("stepOut and stepIn", i -> step(i % 2 == 0));
  }

  private void step(boolean out) {
    if (out) {
      m.stepOut();
    } else {
      m.stepIn();
    }
  }

  private void stop(String name, IntConsumer operation) {
    inHeap(
        name,
        () -> {
          age();
          put(0, f.list(1000));
          errors += ordeal.run(2, operation);
          settle();
          require(f.lengthOf(at(0)), 1000);
        });
  }
}
