package dev.gharial.lab.run;

import dev.gharial.runtime.PauseKind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A run's pauses in the order of their starts, stored by column to keep the JSON small.
 *
 * @param kinds a letter for each pause: {@code m} minor, {@code M} major, {@code s} snapshot,
 *     {@code y} final synchronisation, {@code w} wait, {@code p} paging and {@code c} compaction
 * @param stepsUs from the start of the pause before, or of the run, to the start of each
 * @param omitted how many later pauses there was no room to keep, after the first 65,536
 */
public record Timeline(String kinds, List<Long> stepsUs, List<Long> lengthsUs, long omitted) {
  /** One pause, in microseconds from the start of the run. */
  public record Pause(PauseKind kind, long startUs, long lengthUs) {}

  public Timeline {
    if (stepsUs.size() != kinds.length() || lengthsUs.size() != kinds.length()) {
      throw new IllegalArgumentException("a timeline needs a step and a length for each kind");
    }
  }

  public static Timeline of(List<Pause> pauses, long omitted) {
    StringBuilder kinds = new StringBuilder();
    List<Long> steps = new ArrayList<>();
    List<Long> lengths = new ArrayList<>();
    long previousUs = 0;
    for (Pause pause : pauses.stream().sorted(Comparator.comparingLong(Pause::startUs)).toList()) {
      kinds.append(letter(pause.kind()));
      steps.add(pause.startUs() - previousUs);
      lengths.add(pause.lengthUs());
      previousUs = pause.startUs();
    }
    return new Timeline(kinds.toString(), List.copyOf(steps), List.copyOf(lengths), omitted);
  }

  public List<Pause> pauses() {
    List<Pause> pauses = new ArrayList<>();
    long startUs = 0;
    for (int i = 0; i < kinds.length(); i++) {
      startUs += stepsUs.get(i);
      pauses.add(new Pause(kind(kinds.charAt(i)), startUs, lengthsUs.get(i)));
    }
    return pauses;
  }

  /** The least length that {@code percent} of the pauses do not exceed; 0 without pauses. */
  public double percentileMs(double percent) {
    long[] sorted = lengthsUs.stream().mapToLong(Long::longValue).sorted().toArray();
    // In millionths, because 99.9% of 1,000 is more than 999 in floating point.
    long rank = Math.ceilDiv(Math.round(percent * 10_000) * sorted.length, 1_000_000);
    return sorted.length == 0 ? 0 : sorted[Math.clamp(rank - 1, 0, sorted.length - 1)] / 1e3;
  }

  private static char letter(PauseKind kind) {
    return switch (kind) {
      case MINOR -> 'm';
      case MAJOR -> 'M';
      case SNAPSHOT -> 's';
      case SYNC -> 'y';
      case WAIT -> 'w';
      case PAGING -> 'p';
      case COMPACT -> 'c';
    };
  }

  private static PauseKind kind(char letter) {
    for (PauseKind kind : PauseKind.values()) {
      if (letter(kind) == letter) {
        return kind;
      }
    }
    throw new IllegalArgumentException("'" + letter + "' is not a kind of pause");
  }
}
