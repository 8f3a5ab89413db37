package dev.gharial.lab.suite.parts;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.results.Spread;
import java.util.StringJoiner;

/**
 * One entry of JMH's JSON, summarised over the measured iterations of all its forks.
 *
 * @param benchmark the simple name of the class
 * @param variant the method and its parameters
 * @param javaBytes allocated on the Java heap for each operation
 */
record JmhScore(String benchmark, String variant, String unit, Spread time, Spread javaBytes) {
  static JmhScore of(JsonNode result) throws StepFailedException {
    String[] name = shortName(result.path("benchmark").asText()).split("\\.");
    StringJoiner variant = new StringJoiner(" ").add(name[1]);
    result
        .path("params")
        .properties()
        .forEach(param -> variant.add(param.getKey() + "=" + param.getValue().asText()));
    JsonNode time = result.path("primaryMetric");
    return new JmhScore(
        name[0],
        variant.toString(),
        time.path("scoreUnit").asText(),
        spread(time, "score"),
        spread(result.path("secondaryMetrics").path("gc.alloc.rate.norm"), "gc.alloc.rate.norm"));
  }

  /** {@code Class.method}, without the package. */
  static String shortName(String qualified) {
    return qualified.substring(qualified.lastIndexOf('.', qualified.lastIndexOf('.') - 1) + 1);
  }

  private static Spread spread(JsonNode metric, String name) throws StepFailedException {
    double[] samples =
        metric
            .path("rawData")
            .valueStream()
            .flatMap(JsonNode::valueStream)
            .mapToDouble(JsonNode::asDouble)
            .toArray();
    try {
      return Spread.of(samples);
    } catch (IllegalArgumentException e) {
      throw new StepFailedException("JMH gave no usable " + name + ": " + e.getMessage());
    }
  }
}
