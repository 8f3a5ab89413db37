package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.runtime.nonmoving.Phase;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Barrier entries reach the marker early, so that little is left for the final synchronisation. */
class FlushTest extends SteppedHeap {
  enum Occasion {
    MINOR_COLLECTION,
    STEPPING_OUT,
    STOPPING_THE_OTHERS,
    FULL_CHUNK
  }

  @ParameterizedTest
  @EnumSource
  void entryReachesTheMarkerWithoutBeingAskedFor(Occasion occasion) {
    with(
        "",
        () -> {
          long victim = overwriteDuringAMark();
          switch (occasion) {
            case MINOR_COLLECTION -> m.collectMinor();
            case STEPPING_OUT -> {
              m.stepOut();
              m.stepIn();
            }
            case STOPPING_THE_OTHERS ->
                f.heap.storage.safepoints.whileStopped(f.capability(), () -> {});
            case FULL_CHUNK -> {
              for (int i = 0; i < ChunkSource.CHUNK_BYTES / Long.BYTES; i++) {
                m.setVariable(root(0), victim);
              }
              m.setVariable(root(0), NULL);
            }
          }
          f.cycles.runTo(Phase.FLUSHING);
          assertThat(f.isMarked(victim)).isTrue();
        });
  }

  @Test
  void runningMutatorIsAskedForItsEntriesBeforeTheFinalSynchronisation() {
    with(
        "",
        () -> {
          long victim = overwriteDuringAMark();
          f.cycles.runTo(Phase.FLUSHING);
          f.cycles.stepUnanswered();
          assertThat(f.cycles.phase()).isEqualTo(Phase.FLUSHING);
          assertThat(f.isMarked(victim)).isFalse();
          List<PauseKind> pauses = new ArrayList<>();
          f.heap.onPause((kind, start, nanos) -> pauses.add(kind));
          f.cycles.runTo(Phase.SYNCING);
          assertThat(f.isMarked(victim)).isTrue();
          assertThat(pauses).isEmpty();
        });
  }

  @Test
  void rootsAreMarkedBeforeAnyFlushIsAskedFor() {
    with(
        "",
        () -> {
          overwriteDuringAMark();
          f.cycles.runTo(Phase.FLUSHING);
          assertThat(f.isMarked(root(0))).isTrue();
        });
  }

  @Test
  void entryMadeAfterTheLastRequestIsMarkedInTheFinalSynchronisation() {
    with(
        "",
        () -> {
          int key = m.push(f.box(1));
          int weak = m.push(m.weakPointers().create(root(key), root(key)));
          m.collect();
          m.setRoot(key, NULL);
          f.cycles.start();
          f.cycles.runTo(Phase.SYNCING);
          m.setRoot(key, m.weakPointers().get(root(weak)));
          m.safepoint();
          assertThat(f.isMarked(root(key))).isTrue();
        });
  }

  /** Returns an old object that only a barrier entry leads to. Root 0 is the variable it was in. */
  private long overwriteDuringAMark() {
    m.push(m.newVariable(f.box(1)));
    m.collect();
    // Answers the last cycle's request, which would otherwise cause a flush in this one.
    m.safepoint();
    f.cycles.startMarking();
    long victim = m.getVariable(root(0));
    m.setVariable(root(0), NULL);
    return victim;
  }
}
