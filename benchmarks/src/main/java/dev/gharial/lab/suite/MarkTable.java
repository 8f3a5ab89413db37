package dev.gharial.lab.suite;

import java.util.List;

/** What the suite reads of {@code gharial mark --json}. */
record MarkTable(
    String graph, long objects, String prefetch, String cPeer, List<Variant> variants) {
  /** One loop with one bitmap. */
  record Variant(
      String loop,
      String enqueue,
      int depth,
      String bitmap,
      int threads,
      double nsPerObject,
      double minNsPerObject,
      double maxNsPerObject,
      boolean isDefault) {}
}
