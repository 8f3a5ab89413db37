package dev.gharial.lab.special;

import static dev.gharial.runtime.Mutator.NULL;

import dev.gharial.runtime.CompactRegions;
import dev.gharial.runtime.Mutator;
import java.util.ArrayList;
import java.util.List;

/** A heap that holds one list and nothing else, either in a compact region or outside one. */
record RegionCost(Subject subject, boolean compact, int mebibytes) {
  private static final int LINKS_IN_A_MEBIBYTE = (1 << 20) / Links.LINK_BYTES;

  /** The list is the only root. */
  private static final int LIST = 0;

  /** One collection of a region alone is too short to time. */
  private static final long SAMPLE_NANOS = 20_000_000;

  private static final int WARM_UP_ROUNDS = 8;

  static List<Sample> measure(List<String> flags, List<Integer> mebibytes, int rounds) {
    List<RegionCost> sides = new ArrayList<>();
    try {
      for (int size : mebibytes) {
        sides.add(new RegionCost(Subject.open(flags), true, size));
        sides.add(new RegionCost(Subject.open(flags), false, size));
      }
      sides.forEach(RegionCost::fill);
      Sample.inRounds(WARM_UP_ROUNDS, sides.subList(0, 2), RegionCost::sample);
      List<Sample> samples = Sample.inRounds(rounds, sides, RegionCost::sample);
      sides.forEach(RegionCost::verify);
      return samples;
    } finally {
      sides.forEach(side -> side.subject.close());
    }
  }

  private void fill() {
    Mutator mutator = subject.mutator();
    CompactRegions regions = mutator.compactRegions();
    mutator.push(NULL);
    int region = mutator.push(compact ? regions.create() : NULL);
    for (int i = 0; i < mebibytes; i++) {
      long list = Links.extend(mutator, mutator.getRoot(LIST), LINKS_IN_A_MEBIBYTE);
      mutator.setRoot(LIST, compact ? regions.add(mutator.getRoot(region), list) : list);
    }
    mutator.popTo(region);
    mutator.collect();
  }

  private Sample sample() {
    long nanos = 0;
    int collections = 0;
    while (nanos < SAMPLE_NANOS) {
      nanos += subject.timeMajor();
      collections++;
    }
    String series = compact ? Probe.IN_REGION : "ordinary heap";
    return new Sample(series, mebibytes, nanos / 1e6 / collections);
  }

  private void verify() {
    Mutator mutator = subject.mutator();
    Links.requireIntact(mutator, mutator.getRoot(LIST), (long) mebibytes * LINKS_IN_A_MEBIBYTE);
    long region = mutator.compactRegions().regionOf(mutator.getRoot(LIST));
    long inRegion = region == NULL ? 0 : mutator.compactRegions().size(region);
    Subject.require(
        inRegion >> 20 == (compact ? mebibytes : 0), "a region holds " + inRegion + " bytes");
  }
}
