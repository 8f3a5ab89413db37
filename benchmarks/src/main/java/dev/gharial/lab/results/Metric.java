package dev.gharial.lab.results;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/** The figures of a workload's run, by their place in what {@code run --json} or a peer writes. */
public enum Metric {
  WALL("wall time", "ms", "/wallMs"),
  CPU("CPU time", "ms", "/cpuMs"),
  STALL("longest stall", "ms", "/maxStallMs"),
  TOTAL_PAUSE("total pause", "ms", "/totalPauseMs"),
  P99_PAUSE("p99 pause", "ms", "/p99PauseMs"),
  P99_STOPPED("stop-the-world p99", "ms", "/p99StopTheWorldMs"),
  MAX_PAUSE("longest pause", "ms", "/maxPauseMs"),
  P99_RESPONSE("p99 response", "ms", "/responses/p99Ms"),
  FULL_COLLECTION("full collection", "ms", "/fullCollectionMs"),
  PEAK_HEAP("peak heap", "MB", "/peakHeapBytes"),
  RESIDENT("resident memory", "MB", "/peakResidentBytes"),
  ALLOCATED("allocated", "MB", "/allocatedBytes"),
  STARTUP("start-up", "ms", "/startupMs"),
  PROCESS("whole process", "ms", "/processMs");

  public final String label;
  public final String unit;
  private final String pointer;

  Metric(String label, String unit, String pointer) {
    this.label = label;
    this.unit = unit;
    this.pointer = pointer;
  }

  public String heading() {
    return label + " (" + unit + ")";
  }

  /**
   * Records every figure that the run has. Its size, seed and rate become parameters, so that
   * unlike work is never compared.
   */
  public static void recordAll(JsonNode run, Recorder recorder) {
    Recorder into = recorder;
    for (String parameter : List.of("/size", "/seed", "/responses/rate")) {
      if (run.at(parameter).asLong() != 0) {
        String name = parameter.substring(parameter.lastIndexOf('/') + 1);
        into = into.with(name, run.at(parameter).asText());
      }
    }
    for (Metric metric : values()) {
      JsonNode figure = run.at(metric.pointer);
      boolean setByTheRate = metric == WALL && run.hasNonNull("responses");
      if (figure.isNumber() && !setByTheRate) {
        into.add(
            metric.label, metric.unit, figure.asDouble() / (metric.unit.equals("MB") ? 1e6 : 1));
      }
    }
  }
}
