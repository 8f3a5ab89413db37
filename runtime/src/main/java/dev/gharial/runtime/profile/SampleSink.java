package dev.gharial.runtime.profile;

import java.util.Map;

/** Takes the samples of a profile, one at a time and oldest first. */
@FunctionalInterface
public interface SampleSink {
  /** Takes the bytes of each band, by its name. The map is valid only during the call. */
  void sample(CensusTime time, Map<String, Long> bands);
}
