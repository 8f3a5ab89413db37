package dev.gharial.lab.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.report.Environment;
import java.util.List;
import java.util.Objects;

/**
 * One finished run of a sweep: the content of a file in {@code runs/}.
 *
 * @param startedAt an ISO 8601 instant
 * @param elapsedMs of the whole process
 * @param output the fingerprint of what it printed
 * @param result what {@code gharial run --json} wrote
 */
record SweepRun(
    int formatVersion,
    SweepPlan.Slot slot,
    String startedAt,
    long elapsedMs,
    Environment environment,
    List<String> jvmOptions,
    String output,
    JsonNode result) {

  SweepRun {
    Objects.requireNonNull(slot, "no slot");
    Objects.requireNonNull(startedAt, "no startedAt");
    Objects.requireNonNull(environment, "no environment");
    Objects.requireNonNull(output, "no output");
    if (!result.path("wallMs").isNumber()) {
      throw new IllegalArgumentException("no result");
    }
  }

  String machine() {
    return Machines.describe(environment);
  }
}
