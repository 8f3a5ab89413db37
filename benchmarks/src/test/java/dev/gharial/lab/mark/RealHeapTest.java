package dev.gharial.lab.mark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.HeapDump;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import shark.CloseableHeapGraph;
import shark.HeapField;
import shark.HeapObject;
import shark.HprofHeapGraph;
import shark.HprofRecordTag;

/** Holds the loader and every mark loop to Shark's own graph of a dump that jcmd has made. */
class RealHeapTest {
  private static final int WIDE = 70_001;
  private static final int LONG = 33_333;

  @TempDir static Path folder;
  private static Path compressed;
  private static Path plain;

  /** By address in the JVM, what each object refers to. */
  private static final Map<Long, List<Long>> EDGES = new TreeMap<>();

  private static final Set<Long> REACHED = new HashSet<>();

  /** The JVM that is dumped. It runs until its input ends. */
  static final class Subject {
    static final Object[] KEPT = new Object[WIDE];

    public static void main(String[] arguments) throws IOException {
      KEPT[0] = new long[LONG];
      KEPT[1] = KEPT;
      KEPT[WIDE - 1] = new ArrayList<>(List.of("shared", KEPT[0]));
      System.out.println();
      System.in.readAllBytes();
    }
  }

  private static String tool(String name) {
    return Path.of(System.getProperty("java.home"), "bin", name).toString();
  }

  @BeforeAll
  @Timeout(120)
  static void dumpAndTraverse() throws Exception {
    compressed = folder.resolve("subject.hprof.gz");
    plain = folder.resolve("subject.hprof");
    String classes =
        Path.of(Subject.class.getProtectionDomain().getCodeSource().getLocation().toURI())
            .toString();
    Process subject =
        new ProcessBuilder(tool("java"), "-cp", classes, Subject.class.getName()).start();
    try {
      assertThat(subject.getInputStream().read()).isNotNegative();
      Process jcmd =
          new ProcessBuilder(
                  tool("jcmd"),
                  "" + subject.pid(),
                  "GC.heap_dump",
                  "-all",
                  "-gz=1",
                  "" + compressed)
              .start();
      assertThat(jcmd.waitFor(30, TimeUnit.SECONDS)).isTrue();
    } finally {
      subject.destroyForcibly();
    }
    try (InputStream in = new GZIPInputStream(Files.newInputStream(compressed))) {
      Files.copy(in, plain);
    }
    traverse(plain.toFile());
  }

  private static void traverse(File file) throws IOException {
    Deque<Long> pending = new ArrayDeque<>();
    try (CloseableHeapGraph heap =
        HprofHeapGraph.Companion.openHeapGraph(
            file, null, HprofRecordTag.Companion.getRootTags())) {
      heap.getObjects()
          .iterator()
          .forEachRemaining(object -> EDGES.put(object.getObjectId(), referents(object)));
      heap.getGcRoots().forEach(root -> pending.add(root.getId()));
    }
    EDGES.values().forEach(targets -> targets.removeIf(id -> id == null || !EDGES.containsKey(id)));
    while (!pending.isEmpty()) {
      long id = pending.pop();
      if (EDGES.containsKey(id) && REACHED.add(id)) {
        pending.addAll(EDGES.get(id));
      }
    }
  }

  private static List<Long> referents(HeapObject object) {
    List<Long> ids = new ArrayList<>();
    List<HeapField> fields = new ArrayList<>();
    if (object instanceof HeapObject.HeapInstance instance) {
      instance.readFields().iterator().forEachRemaining(fields::add);
    } else if (object instanceof HeapObject.HeapObjectArray array) {
      Arrays.stream(array.readRecord().getElementIds()).forEach(ids::add);
    } else if (object instanceof HeapObject.HeapClass type) {
      var record = type.readRecord();
      ids.add(record.getSuperclassId());
      ids.add(record.getClassLoaderId());
      ids.add(record.getSignersId());
      ids.add(record.getProtectionDomainId());
      type.readStaticFields().iterator().forEachRemaining(fields::add);
    }
    fields.forEach(field -> ids.add(field.getValue().getAsObjectId()));
    return ids;
  }

  @Test
  void everyVariantMarksExactlyWhatSharksGraphReaches() {
    assertThat(REACHED).hasSizeGreaterThan(5000).hasSizeLessThan(EDGES.size());
    HeapDump dump = HeapDump.load(compressed);
    try (Graph graph = dump.graph();
        CLibrary library = Compilers.load("mark");
        Marking marking = new Marking(graph)) {
      for (Variant variant : Variant.all(3)) {
        Tracer tracer = variant.isC() ? marking.bind(variant, library) : marking.bind(variant);
        for (int cycle = 0; cycle < 2; cycle++) {
          int epoch = graph.beginCycle(variant.marks());
          assertThat(graph.countMarked(variant.marks(), epoch)).isZero();
          tracer.mark(epoch);
          assertThat(EDGES.keySet())
              .as("%s", variant)
              .allMatch(
                  id -> (variant.marks().get(dump.refOf(id)) == epoch) == REACHED.contains(id));
        }
      }
    }
  }

  @Test
  void objectsKeepTheirEdgesTheirLengthsAndTheirOrderWithinASize() {
    HeapDump dump = HeapDump.load(plain);
    try (Graph graph = dump.graph()) {
      assertThat(graph.objects()).isEqualTo(REACHED.size());
      Map<Long, Long> latestOfSize = new HashMap<>();
      EDGES.forEach(
          (id, targets) -> {
            long address = Refs.address(dump.refOf(id));
            List<Long> refs = new ArrayList<>();
            Closures.forEachSlot(address, slot -> refs.add(Memory.load(slot)));
            refs.removeIf(ref -> ref == Refs.NULL);
            assertThat(refs).isEqualTo(targets.stream().map(dump::refOf).toList());
            long bytes = Closures.sizeBytes(address, Memory.load(address));
            Long before = latestOfSize.put(bytes, address);
            if (before != null && bytes <= 256) {
              assertThat(address).isGreaterThan(before);
            }
          });
      assertThat(latestOfSize)
          .containsKeys(PointerArrays.plainBytes(WIDE), ByteArrays.sizeBytes(8L * LONG));
    }
  }

  @Test
  void theNotesSayWhatWasLoaded() {
    try (Graph graph = HeapDump.load(plain).graph()) {
      assertThat(String.join("\n", graph.notes()))
          .contains(
              "loaded: " + EDGES.size() + " objects",
              EDGES.values().stream().mapToInt(List::size).sum() + " edges",
              "unreachable: " + (EDGES.size() - REACHED.size()) + " ",
              "left out: ");
    }
  }
}
