package dev.gharial.lab.experiment;

import com.fasterxml.jackson.databind.JsonNode;

/** The figures of a workload's run that are charted and compared. Less is better in each. */
enum Metric {
  WALL("wall time", "wallMs", "ms", 1, Noise.TIME),
  TOTAL_PAUSE("total pause", "totalPauseMs", "ms", 1, Noise.TIME),
  P99_PAUSE("p99 pause", "p99PauseMs", "ms", 1, Noise.TAIL),
  MAX_PAUSE("longest pause", "maxPauseMs", "ms", 1, Noise.TAIL),
  PEAK_HEAP("peak heap", "peakHeapBytes", "MB", 1e6, Noise.MEMORY);

  final String label;
  final String unit;
  final Noise noise;
  private final String field;
  private final double divisor;

  Metric(String label, String field, String unit, double divisor, Noise noise) {
    this.label = label;
    this.field = field;
    this.unit = unit;
    this.divisor = divisor;
    this.noise = noise;
  }

  double of(JsonNode result) {
    return result.path(field).asDouble() / divisor;
  }
}
