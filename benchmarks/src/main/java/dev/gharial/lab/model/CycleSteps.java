package dev.gharial.lab.model;

import dev.gharial.runtime.nonmoving.Phase;

/** The operations that move the collector on. Where it has a thread, they are only safepoints. */
final class CycleSteps {
  private static final int[] SIZES = {1, 3, 30, 500, 16_384};
  private static final int MOST_STEPS = 8;
  private static final int MOST_STEPS_TO_A_PHASE = 40;
  private static final Phase[] PHASES = Phase.values();

  private CycleSteps() {}

  static void step(Actor actor) {
    actor.setStepSize(SIZES[actor.below(SIZES.length)]);
    for (int left = actor.below(MOST_STEPS); left > 0; left--) {
      actor.cycles.step();
    }
    actor.cycles.stepUnanswered();
    // Later waits and collections would crawl at the smallest sizes.
    actor.setStepSize(SIZES[SIZES.length - 1 - actor.below(2)]);
  }

  /** Some phases last one step, and chance alone would seldom stop in them. */
  static void runToPhase(Actor actor) {
    Phase wanted = PHASES[actor.below(PHASES.length)];
    actor.setStepSize(SIZES[SIZES.length - 1]);
    for (int left = MOST_STEPS_TO_A_PHASE; left > 0 && actor.cycles.phase() != Phase.IDLE; left--) {
      actor.mutator.safepoint();
      actor.cycles.stepUnanswered();
      if (actor.cycles.phase() == wanted) {
        return;
      }
    }
  }
}
