package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import javax.management.JMX;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The flight recorder's events and the MXBean. */
class JvmToolsTest {
  @TempDir Path folder;

  @Test
  void recordingStartedAfterTheHeapOpenedHasItsPausesAndPhases() throws Exception {
    Path file = folder.resolve("heap.jfr");
    try (HeapFixture f = HeapFixture.stepped("");
        Recording recording = new Recording()) {
      recording.start();
      f.mutator.push(f.list(1000));
      f.mutator.collectMinor();
      f.cycles.start();
      f.cycles.finish();
      recording.stop();
      recording.dump(file);
    }
    List<RecordedEvent> events =
        RecordingFile.readAllEvents(file).stream()
            .filter(event -> event.getEventType().getName().startsWith("dev.gharial."))
            .filter(
                event -> event.getThread().getJavaThreadId() == Thread.currentThread().threadId())
            .sorted(Comparator.comparing(RecordedEvent::getStartTime))
            .toList();
    assertThat(events.stream().map(JvmToolsTest::describe))
        .containsExactly(
            "Pause MINOR",
            "Collection MINOR",
            "Pause SNAPSHOT",
            "Collection SNAPSHOT",
            "Phase MARK",
            "Pause SYNC",
            "Phase SYNC",
            "Phase SWEEP",
            "Residency 24000");
    assertThat(events.get(1).getLong("copied")).isEqualTo(24_000);
    assertThat(events.get(1).getDuration()).isPositive().isLessThan(events.get(0).getDuration());
    assertThat(
            Tools.run(folder, Tools.ofJdk("jfr"), "print", "--categories", "Gharial", "heap.jfr"))
        .contains("dev.gharial.Pause {", "dev.gharial.Phase {", "phase = \"SWEEP\"");
  }

  private static String describe(RecordedEvent event) {
    String field =
        Stream.of("kind", "phase", "live").filter(event::hasField).findFirst().orElseThrow();
    Object value = event.getValue(field);
    return event.getEventType().getName().replace("dev.gharial.", "") + " " + value;
  }

  @Test
  void beanShowsTheStatisticsWhileItsHeapIsOpen() throws Exception {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    ObjectName any = new ObjectName("dev.gharial:type=Heap,*");
    try (Heap heap = Heap.open(HeapOptions.parse("--jmx", "--warm-up=off").named("a,b=\"c\"*"));
        Mutator mutator = heap.attach()) {
      mutator.push(mutator.newBytes(1008, (byte) 0));
      mutator.collect();
      ObjectName name = List.copyOf(server.queryNames(any, null)).getFirst();
      HeapMXBean bean = JMX.newMXBeanProxy(server, name, HeapMXBean.class);
      assertThat(ObjectName.unquote(name.getKeyProperty("name"))).isEqualTo("a,b=\"c\"*");
      assertThat(bean.getLiveBytes()).isEqualTo(1024);
      assertThat(bean.getMaxPauseNanos()).isEqualTo(heap.statistics().maxPauseNanos());
      assertThat(bean.getFigures()).containsEntry("major_gcs", 1.0);
      assertThat(bean.getFlags()).contains("--jmx");
      assertThat(bean.summary()).contains("1,024 bytes allocated in the heap");
    }
    assertThat(server.queryNames(any, null)).isEmpty();
  }
}
