package dev.gharial.lab.workloads;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** The built-in workloads, and the checksums that independent implementations agree on. */
public final class Workloads {
  private static final List<Workload> ALL =
      List.of(new BinaryTrees(), new Window(), new KeyValue(), new Cache());

  private static final List<Workload> BUILT_IN =
      Stream.concat(ALL.stream(), Stream.of(new Fragment())).toList();

  /** By name, size and seed. */
  private static final Map<String, String> CHECKSUMS =
      Map.ofEntries(
          Map.entry("binary-trees 10 0", "147553634864"),
          Map.entry("binary-trees 16 0", "281383094300511182"),
          Map.entry("binary-trees 20 0", "10020639172202252302"),
          Map.entry("window 1000 0", "113971849723367424"),
          Map.entry("window 10000 0", "1987416126938554368"),
          Map.entry("window 200000 0", "5483376264798175232"),
          Map.entry("window 2000000 0", "10920906568673853440"),
          Map.entry("kv 1000 0", "6026319861014525380"),
          Map.entry("kv 1000 7", "7483959637184419194"),
          Map.entry("kv 100000 0", "8933491974770754640"),
          Map.entry("kv 1000000 0", "5159759351656652089"),
          Map.entry("kv 10000000 0", "7235784594588949913"),
          Map.entry("cache 1000 0", "3812497629104147900"),
          Map.entry("cache 1000 7", "13831390404179902483"),
          Map.entry("cache 1000000 0", "7280273601167214600"),
          Map.entry("cache 10000000 0", "787643406096409441"),
          Map.entry("fragment 1000 0", "17492832360334986230"),
          Map.entry("fragment 1000 7", "2220121980949222345"),
          Map.entry("fragment 100000 0", "14500319353591607308"));

  private Workloads() {}

  /** The four that the suite compares collectors on. */
  public static List<Workload> all() {
    return ALL;
  }

  /** Those four and {@code fragment}. */
  public static List<Workload> builtIn() {
    return BUILT_IN;
  }

  public static Optional<Workload> named(String name) {
    return BUILT_IN.stream().filter(workload -> workload.name().equals(name)).findFirst();
  }

  public static OptionalLong knownChecksum(String name, int size, long seed) {
    String known = CHECKSUMS.get(name + " " + size + " " + seed);
    return known == null ? OptionalLong.empty() : OptionalLong.of(Long.parseUnsignedLong(known));
  }

  /** One step of every checksum. */
  public static long fold(long checksum, long value) {
    return checksum * 31 + value;
  }

  /** A number below {@code bound}, drawn the way that every peer draws it. */
  static int draw(SplittableRandom random, int bound) {
    return (int) ((random.nextLong() >>> 1) % bound);
  }
}
