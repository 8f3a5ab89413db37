package dev.gharial.runtime.threads;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.gharial.kernels.memory.WordStack;
import dev.gharial.races.Cells;
import dev.gharial.races.Pool;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LL_Result;

/**
 * A helper joins a run at any moment, and steals. Item i leads to 2i and 2i + 1. Gives what the
 * caller sees as the run returns: whether each item was done once, and whether the helper did any.
 */
@JCStressTest
@Outcome(id = "true, false", expect = ACCEPTABLE, desc = "The caller did all the work")
@Outcome(id = "true, true", expect = ACCEPTABLE, desc = "The helper stole some")
@Outcome(expect = FORBIDDEN, desc = "An item was lost or done twice, or the run ended early")
@State
public class WorkStealingRace {
  private static final int ITEMS = 16;
  private static final Pool<Tree> POOL = new Pool<>(Tree::new);

  /** An actor stands in for the helper's thread, which the pool must therefore not start. */
  private static final MethodHandle HELP;

  private static final VarHandle STARTED;

  static {
    try {
      MethodHandles.Lookup lookup =
          MethodHandles.privateLookupIn(WorkPool.class, MethodHandles.lookup());
      HELP =
          lookup.findVirtual(
              WorkPool.class, "help", MethodType.methodType(boolean.class, int.class));
      STARTED = lookup.findVarHandle(WorkPool.class, "started", boolean.class);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("WorkPool has changed", e);
    }
  }

  private final Tree tree = POOL.take();
  private volatile boolean returned;

  private static final class Tree implements WorkPool.Job {
    final WordStack[] stacks = {new WordStack(Cells.BLOCKS), new WordStack(Cells.BLOCKS)};
    final int[][] visits = new int[2][ITEMS];
    final WorkPool pool = new WorkPool("race", 2, this, Cells.BLOCKS);

    Tree() {
      STARTED.set(pool, true);
    }

    @Override
    public WordStack stack(int worker) {
      return stacks[worker];
    }

    @Override
    public boolean drainSome(int worker) {
      WordStack stack = stacks[worker];
      int item = (int) stack.pop();
      if (item != 0) {
        visits[worker][item]++;
        if (2 * item < ITEMS) {
          stack.push(2 * item);
          stack.push(2 * item + 1);
        }
      }
      return stack.isEmpty();
    }
  }

  public WorkStealingRace() {
    Arrays.fill(tree.visits[0], 0);
    Arrays.fill(tree.visits[1], 0);
    tree.stacks[0].push(1);
  }

  @Actor
  public void caller(LL_Result result) {
    boolean once = true;
    boolean helped = false;
    try {
      tree.pool.run();
      for (int item = 1; item < ITEMS; item++) {
        once &= tree.visits[0][item] + tree.visits[1][item] == 1;
        helped |= tree.visits[1][item] != 0;
      }
    } finally {
      returned = true;
    }
    result.r1 = once;
    result.r2 = helped;
  }

  @Actor
  public void helper() {
    try {
      while (!returned) {
        HELP.invoke(tree.pool, 1);
        Thread.onSpinWait();
      }
    } catch (Throwable e) {
      throw new IllegalStateException("the helper failed", e);
    }
  }

  @Arbiter
  public void afterwards(LL_Result result) {
    POOL.give(tree);
  }
}
