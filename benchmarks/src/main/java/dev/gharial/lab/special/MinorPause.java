package dev.gharial.lab.special;

import static dev.gharial.runtime.Mutator.NULL;

import dev.gharial.lab.results.Spread;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.PauseKind;
import java.util.ArrayList;
import java.util.List;

/**
 * A heap with many old references of one kind. Each minor collection finds a short list alive in
 * the nursery, and one new reference of that kind, so that the table is never untouched.
 */
final class MinorPause {
  private static final int SURVIVING_LINKS = 1000;
  private static final int PAUSES_IN_A_SAMPLE = 50;
  private static final int WARM_UP_ROUNDS = 40;

  /** No major collection starts unasked, so every pause is a minor one. */
  private static final String NO_MAJOR = "-O4g";

  private final Subject subject;
  private final TableKind kind;
  private final int count;
  private final List<Long> pauses = new ArrayList<>();

  private MinorPause(List<String> flags, TableKind kind, int count) {
    this.kind = kind;
    this.count = count;
    subject = Subject.open(flags, NO_MAJOR);
  }

  static List<Sample> measure(List<String> flags, List<Integer> counts, int rounds) {
    for (TableKind kind : TableKind.values()) {
      measure(flags, kind, counts.subList(0, 1), WARM_UP_ROUNDS);
    }
    List<Sample> samples = new ArrayList<>();
    for (TableKind kind : TableKind.values()) {
      samples.addAll(measure(flags, kind, counts, rounds));
    }
    return samples;
  }

  private static List<Sample> measure(
      List<String> flags, TableKind kind, List<Integer> counts, int rounds) {
    List<MinorPause> sides = new ArrayList<>();
    try {
      counts.forEach(count -> sides.add(new MinorPause(flags, kind, count)));
      sides.forEach(MinorPause::fill);
      List<Sample> samples = Sample.inRounds(rounds, sides, MinorPause::sample);
      sides.forEach(MinorPause::verify);
      return samples;
    } finally {
      sides.forEach(side -> side.subject.close());
    }
  }

  private void fill() {
    Mutator mutator = subject.mutator();
    mutator.push(kind.newList(mutator, count));
    mutator.collect();
    subject
        .heap()
        .onPause(
            (pause, start, nanos) -> {
              if (pause == PauseKind.MINOR) {
                pauses.add(nanos);
              }
            });
  }

  private Sample sample() {
    Mutator mutator = subject.mutator();
    pauses.clear();
    for (int i = 0; i < PAUSES_IN_A_SAMPLE; i++) {
      mutator.push(Links.extend(mutator, NULL, SURVIVING_LINKS));
      mutator.push(kind.newList(mutator, 1));
      mutator.collectMinor();
      kind.verifyAndRelease(mutator, mutator.pop(), 1);
      Links.requireIntact(mutator, mutator.pop(), SURVIVING_LINKS);
    }
    Subject.require(
        pauses.size() == PAUSES_IN_A_SAMPLE,
        PAUSES_IN_A_SAMPLE + " collections gave " + pauses.size() + " minor pauses");
    return new Sample(kind.label(), count, Spread.of(pauses, nanos -> nanos / 1e3).median());
  }

  private void verify() {
    kind.verifyAndRelease(subject.mutator(), subject.mutator().pop(), count);
  }
}
