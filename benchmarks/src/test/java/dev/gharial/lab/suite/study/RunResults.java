package dev.gharial.lab.suite.study;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Study.Measured;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Results of {@code gharial run} in which a test names only the fields that it cares about. */
public final class RunResults {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private RunResults() {}

  /** A run of {@code kv} with these fields of the JSON. The other figures are zero or null. */
  public static RunResult with(Map<String, ?> fields) {
    Map<String, Object> all =
        new HashMap<>(Map.of("workload", "kv", "size", 1, "seed", 0, "flags", List.of()));
    all.putAll(fields);
    return MAPPER.convertValue(all, RunResult.class);
  }

  /** A step's run that took this long, half of it in pauses. */
  public static Measured<RunResult> timed(String step, double wallMs) {
    return new Measured<>(step, with(Map.of("wallMs", wallMs, "totalPauseMs", wallMs / 2)));
  }
}
