package dev.gharial.runtime.tracing;

import java.util.Arrays;
import java.util.function.LongConsumer;
import java.util.function.Predicate;

/** All the weak processors of a heap, as one. */
public final class WeakProcessors implements WeakProcessor {
  private volatile WeakProcessor[] all = {};

  public WeakProcessors() {}

  public void add(WeakProcessor processor) {
    WeakProcessor[] more = Arrays.copyOf(all, all.length + 1);
    more[more.length - 1] = processor;
    all = more;
  }

  @Override
  public void beforeCopying(int oldest) {
    for (WeakProcessor each : all) {
      each.beforeCopying(oldest);
    }
  }

  @Override
  public boolean stepCopying() {
    return any(WeakProcessor::stepCopying);
  }

  @Override
  public void afterCopying(int oldest) {
    for (WeakProcessor each : all) {
      each.afterCopying(oldest);
    }
  }

  @Override
  public void snapshot(LongConsumer queue) {
    for (WeakProcessor each : all) {
      each.snapshot(queue);
    }
  }

  @Override
  public boolean stepMarking() {
    return any(WeakProcessor::stepMarking);
  }

  @Override
  public boolean resumesMarking() {
    return any(WeakProcessor::resumesMarking);
  }

  @Override
  public void afterMarking() {
    for (WeakProcessor each : all) {
      each.afterMarking();
    }
  }

  @Override
  public boolean stepClearing() {
    return any(WeakProcessor::stepClearing);
  }

  @Override
  public void forEachUntraced(LongConsumer action) {
    for (WeakProcessor each : all) {
      each.forEachUntraced(action);
    }
  }

  private boolean any(Predicate<WeakProcessor> step) {
    for (WeakProcessor each : all) {
      if (step.test(each)) {
        return true;
      }
    }
    return false;
  }
}
