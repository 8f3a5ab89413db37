package dev.gharial.runtime.threads;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.kernels.memory.WordStack;
import dev.gharial.runtime.blocks.BlockAllocator;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WorkPoolTest {
  private final BlockAllocator blocks = new BlockAllocator(null);

  private interface Visitor {
    void visit(int worker, int item, WordStack stack);
  }

  /** Hands a visitor the items of each worker's stack, a few at a time. */
  private final class Items implements WorkPool.Job {
    private final WordStack[] stacks;
    private final Visitor visitor;

    Items(int workers, Visitor visitor) {
      this.visitor = visitor;
      stacks = new WordStack[workers];
      Arrays.setAll(stacks, worker -> new WordStack(blocks));
    }

    @Override
    public WordStack stack(int worker) {
      return stacks[worker];
    }

    @Override
    public boolean drainSome(int worker) {
      WordStack stack = stacks[worker];
      for (int i = 0; i < 8 && !stack.isEmpty(); i++) {
        visitor.visit(worker, (int) stack.pop(), stack);
      }
      return stack.isEmpty();
    }
  }

  @AfterEach
  void close() {
    blocks.close();
  }

  /** Item i leads to 2i and 2i + 1, and a run starts with the whole of one level of that tree. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 8})
  void everyRunProcessesEveryItemOnce(int workers) {
    int items = 1 << 13;
    AtomicIntegerArray visits = new AtomicIntegerArray(items);
    Items job =
        new Items(
            workers,
            (worker, item, stack) -> {
              visits.incrementAndGet(item);
              if (2 * item < items) {
                stack.push(2L * item);
                stack.push(2L * item + 1);
              }
            });
    try (WorkPool pool = new WorkPool("test", workers, job, blocks)) {
      for (int run = 0; run < 130; run++) {
        int first = 1 << (run % 13);
        IntStream.range(first, 2 * first).forEach(job.stack(0)::push);
        pool.run();
        assertThat(
                IntStream.range(0, items)
                    .filter(item -> visits.getAndSet(item, 0) != (item < first ? 0 : 1)))
            .as("items not processed exactly once in run %d", run)
            .isEmpty();
      }
    }
  }

  /** Runs a pool whose items come back for as long as {@code again} says, given the worker. */
  private void runWhile(int workers, IntPredicate again) {
    Items job =
        new Items(
            workers,
            (worker, item, stack) -> {
              if (again.test(worker)) {
                stack.push(item);
                Thread.yield();
              }
            });
    IntStream.rangeClosed(1, 1000).forEach(job.stack(0)::push);
    try (WorkPool pool = new WorkPool("test", workers, job, blocks)) {
      pool.run();
    }
  }

  @Test
  void workThatStartsWithOneWorkerReachesAll() {
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    runWhile(
        4,
        worker -> {
          threads.add(Thread.currentThread());
          return threads.size() < 4;
        });
    assertThat(threads).hasSize(4).contains(Thread.currentThread());
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void workerThatThrowsEndsAnEndlessRun(int thrower) {
    RuntimeException failure = new IllegalStateException("broken");
    IntPredicate again =
        worker -> {
          if (worker == thrower) {
            throw failure;
          }
          return true;
        };
    assertThatThrownBy(() -> runWhile(3, again)).isSameAs(failure);
  }

  @Test
  void errorOnHelperReachesTheCallerAsTheCause() {
    Error failure = new AssertionError("broken");
    IntPredicate again =
        worker -> {
          if (worker == 1) {
            throw failure;
          }
          return true;
        };
    assertThatThrownBy(() -> runWhile(2, again))
        .isInstanceOf(IllegalStateException.class)
        .cause()
        .isSameAs(failure);
  }
}
