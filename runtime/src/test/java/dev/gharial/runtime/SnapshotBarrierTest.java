package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.nonmoving.Phase;
import java.util.function.LongConsumer;
import java.util.function.LongUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Each way to hide an object from the marker. The victim loses its only reference after the
 * snapshot and before anything is marked, and is kept in a root, which the marker never sees again.
 */
@ParameterizedClass
@CsvSource({"-G2 --bitmap=byte, 8", "-G3 --bitmap=atomic --mark-enqueue=node, 8", "-G2, 10000"})
class SnapshotBarrierTest {
  private static final long SECRET = 0x5ec2e7;

  @Parameter(0)
  String flags;

  @Parameter(1)
  int victimBytes;

  private HeapFixture fixture;
  private Mutator mutator;

  @Test
  void overwrittenFieldSurvives() {
    loseFrom(
        victim -> mutator.construct(LINK, victim, 0),
        holder -> mutator.setPointer(holder, 0, NULL));
  }

  @Test
  void overwrittenVariableSurvives() {
    loseFrom(victim -> mutator.newVariable(victim), holder -> mutator.setVariable(holder, NULL));
  }

  @Test
  void overwrittenElementSurvives() {
    loseFrom(victim -> mutator.newArray(1, victim), holder -> mutator.setElement(holder, 0, NULL));
  }

  @Test
  void overwrittenElementOfSmallArraySurvives() {
    loseFrom(
        victim -> mutator.newSmallArray(1, victim), holder -> mutator.setElement(holder, 0, NULL));
  }

  @Test
  void exchangedVariableSurvives() {
    loseFrom(
        victim -> mutator.newVariable(victim),
        holder -> mutator.exchangeVariable(holder, mutator.getVariable(holder), NULL));
  }

  @Test
  void exchangedElementSurvives() {
    loseFrom(
        victim -> mutator.newArray(1, victim),
        holder -> mutator.exchangeElement(holder, 0, mutator.getElement(holder, 0), NULL));
  }

  @Test
  void elementThatIsCopiedOverSurvives() {
    loseFrom(this::atEndOfLargeArray, holder -> mutator.copyElements(holder, 0, holder, 500, 500));
  }

  @Test
  void elementThatIsShrunkAwaySurvives() {
    loseFrom(this::atEndOfLargeArray, holder -> mutator.shrink(holder, 999));
  }

  @Test
  void overwrittenHandleSurvives() {
    scenario(
        victim -> {
          Handle handle = mutator.newHandle(victim);
          fixture.cycles.startMarking();
          mutator.set(handle, NULL);
        });
  }

  @Test
  void freedHandleSurvives() {
    scenario(
        victim -> {
          Handle handle = mutator.newHandle(victim);
          fixture.cycles.startMarking();
          mutator.free(handle);
        });
  }

  @Test
  void fieldOfObjectThatIsDirtyAcrossTheSnapshotSurvives() {
    scenario(
        victim -> {
          int root = mutator.push(mutator.construct(Shape.of("Pair", 2, 0), victim, NULL));
          mutator.collect();
          long young = fixture.box(1);
          long holder = mutator.getRoot(root);
          mutator.setPointer(holder, 1, young);
          fixture.cycles.startMarking();
          assertThat(fixture.remembered()).as("the holder is still dirty").hasSize(1);
          mutator.setPointer(holder, 0, NULL);
        });
  }

  @Test
  void objectHeldOnlyByYoungOneAtTheSnapshotSurvives() {
    loseFromYoung(victim -> mutator.newSmallArray(1, victim));
  }

  @Test
  void objectHeldOnlyByYoungLargeOneAtTheSnapshotSurvives() {
    loseFromYoung(this::atEndOfLargeArray);
  }

  @Test
  void objectOverwrittenBeforeTheSegmentsArePreparedSurvives() {
    scenario(
        victim -> {
          int root = mutator.push(mutator.newVariable(victim));
          mutator.collect();
          fixture.cycles.start();
          assertThat(fixture.cycles.phase()).isEqualTo(Phase.PREPARING);
          mutator.setVariable(mutator.getRoot(root), NULL);
        });
  }

  @Test
  void objectOverwrittenByMutatorThatThenStepsOutSurvives() {
    loseFrom(
        victim -> mutator.newVariable(victim),
        holder -> {
          mutator.setVariable(holder, NULL);
          mutator.stepOut();
          mutator.stepIn();
        });
  }

  private long atEndOfLargeArray(long victim) {
    long array = mutator.newArray(1000, NULL);
    mutator.setElement(array, 999, victim);
    return array;
  }

  private void loseFrom(LongUnaryOperator makeHolder, LongConsumer lose) {
    scenario(
        victim -> {
          int root = mutator.push(makeHolder.applyAsLong(victim));
          mutator.collect();
          fixture.cycles.startMarking();
          lose.accept(mutator.getRoot(root));
        });
  }

  private void loseFromYoung(LongUnaryOperator makeArray) {
    scenario(
        victim -> {
          int root = mutator.push(makeArray.applyAsLong(victim));
          fixture.cycles.startMarking();
          assertThat(fixture.generationOf(mutator.getRoot(root))).isZero();
          mutator.pop();
        });
  }

  /** The victim is old, so its reference stays valid while the story is told. */
  private void scenario(LongConsumer hide) {
    try (HeapFixture opened =
        HeapFixture.stepped("-DS --aging=on --eager-promotion=off " + flags)) {
      fixture = opened;
      mutator = opened.mutator;
      mutator.push(mutator.newBytes(victimBytes, (byte) 0));
      mutator.collect();
      long victim = mutator.pop();
      mutator.setLong(victim, 0, SECRET);

      hide.accept(victim);
      assertThat(fixture.isMarked(victim)).as("marked before it was hidden").isFalse();
      mutator.push(victim);
      fixture.cycles.finish();

      assertThat(fixture.isMarked(victim)).isTrue();
      mutator.collectMinor();
      assertThat(mutator.getLong(mutator.pop(), 0)).isEqualTo(SECRET);
    }
  }
}
