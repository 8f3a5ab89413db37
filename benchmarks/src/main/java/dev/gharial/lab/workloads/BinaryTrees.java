package dev.gharial.lab.workloads;

import static dev.gharial.runtime.Mutator.NULL;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;

/** Builds and counts many short-lived trees beside one long-lived tree. */
final class BinaryTrees extends Workload {
  private static final Shape NODE = Shape.of("Tree", 2, 0);
  private static final int LEAST_DEPTH = 4;

  BinaryTrees() {
    super("binary-trees", /* defaultSize= */ 20, /* maxSize= */ 28);
  }

  @Override
  public boolean hasOperations() {
    return false;
  }

  @Override
  public long run(Mutator mutator, int size, long seed, Runnable afterOperation) {
    long checksum = Workloads.fold(0, count(mutator, build(mutator, size + 1)));
    mutator.push(build(mutator, size));
    for (int depth = LEAST_DEPTH; depth <= size; depth += 2) {
      long trees = 1L << (size - depth + LEAST_DEPTH);
      checksum = Workloads.fold(checksum, buildAndCount(mutator, depth, trees));
    }
    // The whole run is one operation, at whose end the long-lived tree is still a root.
    afterOperation.run();
    return Workloads.fold(checksum, count(mutator, mutator.pop()));
  }

  private static long buildAndCount(Mutator mutator, int depth, long trees) {
    long sum = 0;
    for (long i = 0; i < trees; i++) {
      sum += count(mutator, build(mutator, depth));
    }
    return sum;
  }

  private static long build(Mutator mutator, int depth) {
    long left = NULL;
    long right = NULL;
    if (depth > 0) {
      mutator.push(build(mutator, depth - 1));
      right = build(mutator, depth - 1);
      left = mutator.pop();
    }
    return mutator.construct(NODE, left, right);
  }

  private static long count(Mutator mutator, long tree) {
    long left = mutator.getPointer(tree, 0);
    return left == NULL
        ? 1
        : 1 + count(mutator, left) + count(mutator, mutator.getPointer(tree, 1));
  }
}
