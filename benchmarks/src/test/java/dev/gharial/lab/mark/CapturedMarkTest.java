package dev.gharial.lab.mark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gharial.lab.capture.Hook;
import dev.gharial.lab.capture.PlainHeap;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.Graphs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CapturedMarkTest {
  private static CLibrary library() {
    assumeTrue(Hook.find("cc").isPresent(), "there is no C compiler");
    return new CLibrary(List.of("cc"), "mark");
  }

  /** Without its later roots, part of the capture is garbage, which must stay unmarked. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void everyVariantMarksExactlyWhatATraversalOfTheFileReaches(
      boolean everyRoot, @TempDir Path folder) throws IOException {
    Path file = PlainHeap.resource("subject.heap", folder);
    PlainHeap heap = PlainHeap.read(file);
    if (!everyRoot) {
      heap = new PlainHeap(List.of(heap.roots().getFirst()), heap.objects());
      assertThat(heap.reachable()).hasSizeLessThan(heap.objects().size());
      heap.write(file);
    }
    long reached = heap.reachable().size();
    try (Graph graph = Graphs.load(file.toString(), 1, line -> {});
        CLibrary library = library();
        Marking marking = new Marking(graph)) {
      for (Variant variant : Variant.all(2)) {
        Tracer tracer = variant.isC() ? marking.bind(variant, library) : marking.bind(variant);
        for (int cycle = 0; cycle < 2; cycle++) {
          int epoch = graph.beginCycle(variant.marks());
          long counted = tracer.mark(epoch);
          assertThat(graph.countMarked(variant.marks(), epoch))
              .as("%s", variant)
              .isEqualTo(reached);
          // Threads that race for a mark may both count its object.
          if (variant.threads() == 1) {
            assertThat(counted).as("%s", variant).isEqualTo(reached);
          }
        }
      }
    }
  }
}
