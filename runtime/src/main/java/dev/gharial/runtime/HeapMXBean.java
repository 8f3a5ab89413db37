package dev.gharial.runtime;

import java.util.List;
import java.util.Map;

/**
 * A heap as JMX shows it. The flag {@code --jmx} registers one with the platform's server, as
 * {@code dev.gharial:type=Heap,name="<program>",id=<number>}, until the heap closes. The attributes
 * are those of {@link Statistics}.
 */
public interface HeapMXBean {
  /** See {@link HeapOptions#flags}. */
  List<String> getFlags();

  /** See {@link Statistics#allocatedBytes}. */
  long getAllocatedBytes();

  /** See {@link Statistics#liveBytes}. */
  long getLiveBytes();

  /** See {@link Statistics#heapBytes}. */
  long getHeapBytes();

  /** See {@link Statistics#minorCollections}. */
  long getMinorCollections();

  /** See {@link Statistics#majorCollections}. */
  long getMajorCollections();

  /** See {@link Statistics#totalPauseNanos}. */
  long getTotalPauseNanos();

  /** See {@link Statistics#maxPauseNanos}. */
  long getMaxPauseNanos();

  /** See {@link Statistics#figures}. */
  Map<String, Double> getFigures();

  /** See {@link Statistics#summary}. */
  String summary();
}
