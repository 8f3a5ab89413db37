package dev.gharial.lab.cache;

import static dev.gharial.lab.cache.CacheModelTest.cache;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.mark.CLibrary;
import dev.gharial.lab.mark.Variant;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.foreign.ValueLayout;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModelledMarkTest {
  private static final int OBJECTS = 50_000;
  private static final Variant PLAIN = new Variant("plain", 0, "edge", "byte", 1);
  private static final CacheGeometry SMALL =
      new CacheGeometry(
          List.of(
              cache(64, 8, 64),
              cache(512, 8, 64),
              cache(1024, 16, 64),
              cache(8, 8, 4096),
              cache(8, 8, 2 << 20)));

  @TempDir Path folder;

  private static Misses model(Variant variant, int objects) {
    try (Graph graph = GraphKind.SHUFFLED_TREE.build(objects)) {
      return ModelledMark.run(graph, variant, SMALL).misses();
    }
  }

  @Test
  void everyAccessOfThePlainLoopIsSeenInItsRegion() {
    Misses misses = model(PLAIN, 100);
    // A header and two fields; a mark's load and store; a push and a pop.
    assertThat(misses.accesses()).startsWith(300, 200, 0);
    assertThat(misses.accesses()[Region.STACK.ordinal()]).isBetween(200L, 202L);
    assertThat(misses.at(CacheLevel.L1)).isZero();
  }

  @Test
  void theQueuePrefetchesNearlyEveryMissAboutItsDepthAhead() {
    for (String bitmap : List.of("byte", "atomic")) {
      Misses misses = model(new Variant("fifo", 16, "edge", bitmap, 1), OBJECTS);
      assertThat(misses.at(CacheLevel.L1, Region.OBJECT)).isGreaterThan(OBJECTS * 9 / 10);
      assertThat(misses.prefetchedAt(CacheLevel.L1))
          .isCloseTo(misses.at(CacheLevel.L1), withinPercentage(2));
      // A wave of 16 lies between, and the entries before it in its own.
      assertThat(misses.medianAhead()).isBetween(22, 26);
    }
  }

  @Test
  void nodeEnqueueingWaitsForItsMarks() {
    Misses misses = model(new Variant("fifo", 16, "node", "byte", 1), OBJECTS);
    assertThat(misses.demandedAt(CacheLevel.L1, Region.BITMAP)).isGreaterThan(OBJECTS / 2);
  }

  @Test
  void everyKindOfGraphIsMarkedWhollyAndKeepsItsInfoTables() {
    for (GraphKind kind : GraphKind.values()) {
      try (Graph graph = kind.build(2000)) {
        Misses misses =
            ModelledMark.run(graph, new Variant("fifo", 8, "edge", "byte", 1), SMALL).misses();
        assertThat(misses.accesses()[Region.OBJECT.ordinal()])
            .isGreaterThanOrEqualTo(graph.objects());
        assertThat(InfoTables.isValid(Memory.load(Refs.address(graph.root(0))))).isTrue();
      }
    }
  }

  @Test
  void everyMissWaitedForOnAnObjectOrItsMarkIsChargedToAType() {
    for (String bitmap : List.of("byte", "atomic")) {
      try (Graph graph = Graphs.load("heap:kv", OBJECTS, line -> {})) {
        ModelledMark model =
            ModelledMark.run(
                graph, new Variant("plain", 0, "edge", bitmap, 1), SMALL.with("L1=1k,L2=4k"));
        long onMarks = model.misses().demandedAt(CacheLevel.L2, Region.BITMAP);
        assertThat(onMarks).isPositive();
        assertThat(model.types()).hasSizeGreaterThan(1);
        assertThat(model.types().stream().mapToLong(ModelledMark.Type::waited).sum())
            .isEqualTo(onMarks + model.misses().demandedAt(CacheLevel.L2, Region.OBJECT));
        assertThat(model.types().reversed()).extracting(ModelledMark.Type::waited).isSorted();
      }
    }
  }

  @Test
  void aLazyHeapIsModelledWithShortCutsAndKeepsItsTypes() throws IOException {
    String source =
        """
        pair n = (n, [n])
        firsts n = if n == 0 then [] else (let (a, b) = pair n in a) : firsts (n - 1)
        main = let xs = firsts 3000 in print (length xs + length xs + sum xs)
        """;
    Path program = Files.writeString(folder.resolve("lazy.stg"), source);
    try (Graph graph = Graphs.load(program.toString(), 3000, line -> {})) {
      assertThat(graph.isLazy()).isTrue();
      Set<String> before = new HashSet<>();
      graph.forEachObject(address -> before.add(graph.typeName(address)));
      ModelledMark model = ModelledMark.run(graph, PLAIN, SMALL.with("L1=1k,L2=4k"));
      assertThat(model.types()).extracting(ModelledMark.Type::name).isNotEmpty().isSubsetOf(before);
    }
  }

  @Test
  void theProbeWritesMissesPerObjectByRegion() {
    Path file = folder.resolve("misses.json");
    MissProbe.main(new String[] {"shuffled-tree", "1000", file.toString()});
    MissProbe probe = JsonFiles.read(file, MissProbe.class);
    assertThat(probe.objects()).isEqualTo(1000);
    assertThat(probe.misses().keySet())
        .containsExactly("objects", "marks", "descriptors", "mark stack");
  }

  @Test
  void missesAreWithinATenthOfCachegrindsOnTheCLoop() throws Exception {
    assumeTrue(isInstalled("cc") && isInstalled("valgrind"), "needs cc and valgrind");
    for (String source : List.of("/peers/mark.c", "/peers/heap.h", "driver.c")) {
      try (InputStream text = getClass().getResourceAsStream(source)) {
        Files.copy(text, folder.resolve(Path.of(source).getFileName()));
      }
    }
    String layout = String.join(" ", CLibrary.definitions());
    assertThat(run("cc -O2 -o driver driver.c " + layout)).as(this::log).isZero();
    Misses modelled;
    try (Graph graph = GraphKind.SHUFFLED_TREE.build(OBJECTS)) {
      modelled = ModelledMark.run(graph, PLAIN, SMALL).misses();
      LongSummaryStatistics addresses = reachable(graph.root(0)).summaryStatistics();
      long first = Geometry.segmentOf(addresses.getMin());
      long bytes = Geometry.segmentOf(addresses.getMax()) + Geometry.SEGMENT_BYTES - first;
      Files.write(
          folder.resolve("heap"),
          Memory.SEGMENT.asSlice(first, bytes).toArray(ValueLayout.JAVA_BYTE));
      String command =
          "valgrind --tool=cachegrind --cache-sim=yes --cachegrind-out-file=counts"
              + " --I1=32768,8,64 --D1=32768,8,64 --LL=262144,8,64 ./driver heap ";
      assertThat(run(command + first + " " + bytes + " " + graph.root(0) + " " + OBJECTS))
          .as(this::log)
          .isZero();
    }
    long firstLevel = counted("D1mr") + counted("D1mw");
    long lastLevel = counted("DLmr") + counted("DLmw");
    assertThat(lastLevel).isGreaterThan(OBJECTS / 2);
    assertThat(modelled.at(CacheLevel.L1)).isCloseTo(firstLevel, withinPercentage(10));
    assertThat(modelled.at(CacheLevel.L2)).isCloseTo(lastLevel, withinPercentage(10));
  }

  private static LongStream reachable(long ref) {
    return ref == Refs.NULL
        ? LongStream.empty()
        : LongStream.concat(
            LongStream.of(Refs.address(ref)),
            LongStream.of(0, 1).flatMap(i -> reachable(Memory.load(Refs.field(ref, (int) i)))));
  }

  /** Cachegrind's count of an event in {@code mark_plain}. */
  private long counted(String event) throws IOException {
    int column = 0;
    boolean inside = false;
    long sum = 0;
    for (String line : Files.readAllLines(folder.resolve("counts"))) {
      List<String> words = List.of(line.split(" "));
      if (line.startsWith("events:")) {
        column = words.indexOf(event);
      } else if (line.startsWith("fn=")) {
        inside = line.equals("fn=mark_plain");
      } else if (inside && line.matches("[\\d ]+")) {
        sum += Long.parseLong(words.get(column));
      }
    }
    return sum;
  }

  private boolean isInstalled(String tool) throws InterruptedException {
    try {
      return run(tool + " --version") == 0;
    } catch (IOException absent) {
      return false;
    }
  }

  private int run(String command) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(command.split(" "))
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("log").toFile())
            .start();
    try {
      return process.waitFor();
    } finally {
      process.destroyForcibly();
    }
  }

  private String log() {
    try {
      return Files.readString(folder.resolve("log"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
