package dev.gharial.runtime.tracing;

import java.util.Arrays;
import java.util.function.LongConsumer;
import java.util.function.Predicate;

/** All the participants of a heap, as one. */
public final class Participants implements Participant {
  private volatile Participant[] all = {};

  public Participants() {}

  public void add(Participant participant) {
    Participant[] more = Arrays.copyOf(all, all.length + 1);
    more[more.length - 1] = participant;
    all = more;
  }

  @Override
  public void beforeCopying(int oldest) {
    for (Participant each : all) {
      each.beforeCopying(oldest);
    }
  }

  @Override
  public boolean stepCopying() {
    return any(Participant::stepCopying);
  }

  @Override
  public void afterCopying(int oldest) {
    for (Participant each : all) {
      each.afterCopying(oldest);
    }
  }

  @Override
  public void snapshot(LongConsumer queue) {
    for (Participant each : all) {
      each.snapshot(queue);
    }
  }

  @Override
  public boolean stepMarking() {
    return any(Participant::stepMarking);
  }

  @Override
  public boolean resumesMarking() {
    return any(Participant::resumesMarking);
  }

  @Override
  public void afterMarking() {
    for (Participant each : all) {
      each.afterMarking();
    }
  }

  @Override
  public boolean stepClearing() {
    return any(Participant::stepClearing);
  }

  @Override
  public void forEachUntraced(LongConsumer action) {
    for (Participant each : all) {
      each.forEachUntraced(action);
    }
  }

  private boolean any(Predicate<Participant> step) {
    for (Participant each : all) {
      if (step.test(each)) {
        return true;
      }
    }
    return false;
  }
}
