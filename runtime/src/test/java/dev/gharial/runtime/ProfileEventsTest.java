package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code ghc-events} finds of a heap profile in the event log. */
class ProfileEventsTest {
  private static final Shape LINK = Shape.of("Link", 1, 1);
  private static final Pattern CENTRE = Pattern.compile("cost centre (\\d+) (.*) in gharial at .*");
  private static final Pattern BAND =
      Pattern.compile("heap prof sample 0, residency (\\d+), (label|cost centre stack) (.*)");

  @TempDir Path folder;

  @BeforeEach
  void needsTheTool() {
    GhcEvents.assumeInstalled();
  }

  @ParameterizedTest
  @CsvSource({
    "-hT --nonmoving-gc, closure type",
    "-hT --copying-gc, closure type",
    "-hc --nonmoving-gc, cost centre",
    "-hc --copying-gc, cost centre",
    "-hb --nonmoving-gc, biography",
    "-hb --copying-gc, biography"
  })
  void logHasTheSamplesOfTheFileWhateverItsClasses(String flags, String breakdown)
      throws Exception {
    HeapProfile profile = HeapProfile.of(folder, "-l-a " + flags, m -> grow(m, "index"));
    List<String> events = GhcEvents.show(folder.resolve("test.eventlog"));
    assertThat(events)
        .anyMatch(event -> event.startsWith("start heap profiling") && event.contains(breakdown));
    assertThat(samplesOf(events)).hasSizeGreaterThan(1).isEqualTo(profile.samples());
  }

  @Test
  void nameOfAnyKindAndLengthStaysReadable() throws Exception {
    HeapProfile.of(folder, "-l -hc", m -> grow(m, "a\0" + "€".repeat(30_000)));
    assertThat(samplesOf(GhcEvents.show(folder.resolve("test.eventlog"))).getLast())
        .containsEntry("a" + (char) 0xfffd + "€".repeat(332), 4800L);
  }

  private static void grow(Mutator m, String centre) {
    int list = m.push(Mutator.NULL);
    for (int round = 0; round < 2; round++) {
      try (CostCentres.Scope ignored = m.costCentres().enter(centre)) {
        for (long i = 0; i < 100; i++) {
          m.setRoot(list, m.construct(LINK, m.getRoot(list), i));
        }
      }
      m.push(m.newBytes(100, (byte) 0));
      m.collect();
    }
  }

  private static List<Map<String, Long>> samplesOf(List<String> events) {
    List<Map<String, Long>> samples = new ArrayList<>();
    Map<String, String> centres = new HashMap<>();
    Map<String, Long> bands = new HashMap<>();
    for (String event : events) {
      Matcher centre = CENTRE.matcher(event);
      Matcher band = BAND.matcher(event);
      if (event.startsWith("start heap prof sample")) {
        bands = new HashMap<>();
      } else if (event.startsWith("end prof sample")) {
        samples.add(Map.copyOf(bands));
      } else if (centre.matches()) {
        centres.put(centre.group(1), centre.group(2));
      } else if (band.matches()) {
        String name = band.group(2).equals("label") ? band.group(3) : centres.get(band.group(3));
        bands.put(Objects.requireNonNull(name, event), Long.parseLong(band.group(1)));
      }
    }
    return samples;
  }
}
