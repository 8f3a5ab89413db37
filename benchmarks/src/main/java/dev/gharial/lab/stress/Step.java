package dev.gharial.lab.stress;

import dev.gharial.lab.model.Operation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * One operation of a random program.
 *
 * @param index its place in the whole program, which it keeps when others are left out
 * @param seed decides all of its choices
 */
public record Step(int index, int mutator, Operation operation, int seed) {
  private static final int MOST_STEPS = 2500;

  /** A race that needs some operations often and others never is found sooner by a skewed mix. */
  private static final int[] EMPHASES = {0, 1, 1, 1, 1, 4};

  private static final Set<Operation> ALWAYS =
      EnumSet.of(Operation.NEW_CONSTRUCTOR, Operation.START_CYCLE, Operation.STEP);

  static List<Step> randomProgram(long seed, int mutators) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Operation> mix = new ArrayList<>();
    for (Operation operation : Operation.values()) {
      int emphasis =
          Math.max(EMPHASES[random.nextInt(EMPHASES.length)], ALWAYS.contains(operation) ? 1 : 0);
      mix.addAll(Collections.nCopies(emphasis * operation.weight, operation));
    }
    int turnLength = 4 << random.nextInt(5);
    int length = 1 + random.nextInt(MOST_STEPS);
    int mutator = 0;
    List<Step> steps = new ArrayList<>();
    for (int index = 0; index < length; index++) {
      mutator = random.nextInt(turnLength) == 0 ? random.nextInt(mutators) : mutator;
      steps.add(new Step(index, mutator, mix.get(random.nextInt(mix.size())), random.nextInt()));
    }
    return steps;
  }

  @Override
  public String toString() {
    return "step " + index + ": " + operation + " on mutator " + mutator;
  }
}
