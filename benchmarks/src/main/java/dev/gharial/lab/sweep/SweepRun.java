package dev.gharial.lab.sweep;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.io.MayBeAbsent;
import dev.gharial.lab.report.Environment;
import dev.gharial.lab.results.Measurement;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Recorder;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One finished run of a sweep: the content of a file in {@code runs/}.
 *
 * @param startedAt an ISO 8601 instant
 * @param elapsedMs of the whole process
 * @param output the fingerprint of what it printed
 * @param result what {@code gharial run --json} wrote
 * @param build the fingerprint of the classes that ran; null in a run of version 0.1.0
 * @param load the harness's when the run ended, as are the notes
 */
record SweepRun(
    int formatVersion,
    SweepPlan.Slot slot,
    String startedAt,
    long elapsedMs,
    Environment environment,
    List<String> jvmOptions,
    String output,
    JsonNode result,
    @Nullable String build,
    @Nullable Double load,
    @MayBeAbsent List<String> notes) {

  SweepRun {
    notes = Objects.requireNonNullElse(notes, List.of());
    if (!result.path("wallMs").isNumber()) {
      throw new IllegalArgumentException("result.wallMs must be a number");
    }
  }

  /** Its figures, which name their machine if it is one of several kinds. */
  List<Measurement> measure(String subject, String side, boolean oneOfSeveral) {
    Recorder to = new Recorder(subject, side, slot.round());
    Metric.recordAll(result, oneOfSeveral ? to.with(Measurement.MACHINE, machine()) : to);
    return to.taken();
  }

  boolean pairsWith(SweepRun other) {
    return slot.round() == other.slot.round() && Objects.equals(build, other.build);
  }

  String machine() {
    return environment.machine();
  }
}
