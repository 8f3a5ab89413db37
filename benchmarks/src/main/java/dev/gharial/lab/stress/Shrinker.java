package dev.gharial.lab.stress;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;

/** Cuts a failing program down, by leaving out ever shorter runs of its steps. */
final class Shrinker {
  private Shrinker() {}

  /** Returns steps that still fail. Given time enough, each of them is needed. */
  static <T> List<T> shrink(List<T> failing, Predicate<List<T>> fails, BooleanSupplier mayGoOn) {
    List<T> best = failing;
    int run = Math.ceilDiv(best.size(), 2);
    while (run > 0) {
      int before = best.size();
      // From the end, since all that follows the failure can go at once.
      for (int end = before; end > 0 && mayGoOn.getAsBoolean(); end -= run) {
        List<T> fewer = new ArrayList<>(best);
        fewer.subList(Math.max(end - run, 0), end).clear();
        if (!fewer.isEmpty() && fails.test(fewer)) {
          best = fewer;
        }
      }
      run = run > 1 ? Math.ceilDiv(run, 2) : best.size() < before ? 1 : 0;
    }
    return best;
  }
}
