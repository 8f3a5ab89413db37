package dev.gharial.lab.graphs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.mark.Enqueue;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.mark.MarkLoop;
import dev.gharial.kernels.mark.Marker;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.capture.PlainHeap;
import dev.gharial.lab.capture.PlainHeap.Entry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Loads captures, which needs no GHC. */
class CapturedHeapTest {
  @TempDir Path folder;

  private static Graph load(Path file) {
    return Graphs.load(file.toString(), 1, line -> {});
  }

  private static Entry entry(String type, long words, long detail, Long... pointers) {
    return new Entry(type, false, words, detail, List.of(pointers));
  }

  private Path write(long root, Map<Long, Entry> objects) throws IOException {
    return new PlainHeap(List.of(root), new TreeMap<>(objects)).write(folder.resolve("a.heap"));
  }

  private static List<Long> slots(long ref) {
    List<Long> refs = new ArrayList<>();
    Closures.forEachSlot(ref, slot -> refs.add(Memory.load(slot)));
    return refs;
  }

  @Test
  void aCaptureOfVersionOneHasTheObjectsAndEdgesOfItsFile() throws IOException {
    Path file = PlainHeap.resource("subject.heap", folder);
    List<Entry> expected = PlainHeap.read(file).reachable();
    try (Graph graph = load(file)) {
      List<String> types = new ArrayList<>();
      List<Long> edges = new ArrayList<>();
      graph.forEachObject(address -> types.add(graph.typeName(address)));
      graph.forEachObject(address -> edges.addAll(slots(address)));
      edges.removeIf(ref -> ref == Refs.NULL);

      assertThat(graph.isLazy()).isTrue();
      assertThat(graph.peerCollectionNanos().orElseThrow()).isPositive();
      assertThat(types)
          .hasSameSizeAs(expected)
          .contains("CONSTR_2_0", "THUNK_SELECTOR", "IND", "BLACKHOLE", "STACK", "MUT_ARR_PTRS");
      assertThat(edges).hasSize(expected.stream().mapToInt(e -> e.pointers().size()).sum());
    }
  }

  @Test
  void objectsKeepTheirOrderSizesAndTagsAndGarbageIsNotCounted() throws IOException {
    Path file =
        write(
            0x300,
            Map.of(
                0x100L, entry("THUNK_1_0", 3, 0, 0x403L),
                0x200L, entry("CONSTR_0_2", 3, 1),
                0x300L, entry("CONSTR_2_0", 3, 2, 0x100L, 0x403L),
                0x400L, entry("FUN_1_1", 3, 3, 0x500L),
                0x500L, entry("ARR_WORDS", 5000, 0)));
    try (Graph graph = load(file)) {
      long root = graph.root(0);
      long thunk = slots(root).get(0);
      long function = slots(root).get(1);

      assertThat(graph.objects()).isEqualTo(4);
      assertThat(graph.bytes()).isEqualTo(8 * 5009);
      assertThat(List.of(root - thunk, function - thunk)).containsExactly(48L + 2, 72L + 3);
      assertThat(Header.type(Memory.load(thunk))).isEqualTo(ClosureType.THUNK);
      assertThat(slots(thunk)).containsExactly(Refs.NULL, function);
      assertThat(graph.peerCollectionNanos()).hasValue(1234);
    }
  }

  @Test
  void shortCutsAreUndoneBeforeEachCycle() throws IOException {
    Path file =
        write(
            0x100,
            Map.of(
                0x100L, entry("CONSTR_2_0", 3, 1, 0x200L, 0x300L),
                0x200L, entry("IND", 2, 0, 0x401L),
                0x300L, entry("THUNK_SELECTOR", 3, 1, 0x200L),
                0x400L, entry("CONSTR_2_0", 3, 1, 0x101L, 0x501L),
                0x500L, entry("CONSTR_0_1", 2, 1)));
    try (Graph graph = load(file)) {
      long root = graph.root(0);
      List<Long> before = slots(root);
      long selector = before.get(1);
      long pair = slots(before.get(0)).get(0);
      Marker marker = MarkLoop.PLAIN.newMarker(0, Enqueue.EDGE, MarkBitmap.BYTE, graph.chunks());
      marker.setShortCuts(Marker.newShortCuts(MarkBitmap.BYTE, true));
      marker.setHoldingBack(false);
      for (int cycle = 0; cycle < 3; cycle++) {
        marker.begin(graph.beginCycle(MarkBitmap.BYTE));
        assertThat(slots(root)).isEqualTo(before);
        assertThat(graph.typeName(selector)).isEqualTo("THUNK_SELECTOR");
        assertThat(slots(selector)).containsExactly(Refs.NULL, before.get(0));

        marker.push(root);
        assertThat(marker.drain(Marker.DRAIN_BUDGET)).isTrue();
        assertThat(marker.markedObjects()).isEqualTo(5);
        assertThat(slots(root)).containsExactly(pair, slots(pair).get(1));
      }
    }
  }

  private static void assertRefused(Path file, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Graphs.check(file.toString()))
        .withMessageContainingAll(file.toString(), cause)
        .withMessageNotContaining("\n");
  }

  @Test
  void aFileThatIsCutAnywhereIsRefused() throws IOException {
    Path file = write(0x100, Map.of(0x100L, entry("CONSTR_1_0", 2, 1, 0x101L)));
    byte[] whole = Files.readAllBytes(file);
    for (int length = 1; length < whole.length; length++) {
      assertRefused(Files.write(file, Arrays.copyOf(whole, length)), "is truncated");
    }
  }

  @Test
  void damagedNewerAndForeignFilesAreRefused() throws IOException {
    Path file = PlainHeap.resource("subject.heap", folder);
    byte[] bytes = Files.readAllBytes(file);
    bytes[bytes.length / 2] ^= 1;
    assertRefused(Files.write(file, bytes), "checksum");
    bytes["GHARIAL HEAP\n".length()] = 2;
    assertRefused(Files.write(file, bytes), "version 2");
    assertRefused(Files.writeString(file, "JOB \"a heap profile\"\n"), "not a captured heap");
    assertRefused(Files.writeString(file, ""), "not a captured heap");
    assertRefused(folder.resolve("absent.heap"), "no such file");
    assertRefused(folder.resolve("Main.hs"), "gharial capture");
  }

  @Test
  void aPointerToNoObjectIsRefused() throws IOException {
    Path file = write(0x100, Map.of(0x100L, entry("CONSTR_1_0", 2, 1, 0x201L)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> load(file))
        .withMessageContaining("a pointer leads to no object");
  }
}
