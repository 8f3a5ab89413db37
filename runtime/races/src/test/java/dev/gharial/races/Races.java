package dev.gharial.races;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.openjdk.jcstress.JCStress;
import org.openjdk.jcstress.Options;
import org.openjdk.jcstress.infra.Status;
import org.openjdk.jcstress.infra.collectors.DiskReadCollector;
import org.openjdk.jcstress.infra.collectors.InProcessCollector;
import org.openjdk.jcstress.infra.collectors.TestResult;
import org.openjdk.jcstress.infra.grading.GradingResult;
import org.openjdk.jcstress.infra.grading.ReportUtils;

/**
 * Runs jcstress with the arguments given, and lists the outcomes of each race. jcstress fails on a
 * forbidden outcome, but not if it finds no race or skips one, so that is checked here.
 */
public final class Races {
  private Races() {}

  public static void main(String[] arguments) throws Exception {
    Options options = new Options(arguments);
    if (!options.parse()) {
      System.exit(2);
    }
    JCStress harness = new JCStress(options);
    Set<String> unrun = new TreeSet<>(harness.getTests());
    if (unrun.isEmpty()) {
      fail("no race matches " + options.getTestFilter());
    }
    if (options.getCPUCount() < 2) {
      fail("a race needs two processors");
    }
    int races = unrun.size();
    harness.run();
    long samples = 0;
    for (TestResult result : results(options.getResultFile())) {
      if (result.status() == Status.NORMAL && result.getTotalCount() > 0) {
        unrun.remove(result.getName());
      }
      samples += result.getTotalCount();
      print(result);
    }
    if (!unrun.isEmpty()) {
      fail("these did not run: " + unrun);
    }
    System.out.printf(
        Locale.ROOT, "races: %d races, %,d samples, no forbidden outcome%n", races, samples);
  }

  private static List<TestResult> results(String file) throws IOException, ClassNotFoundException {
    InProcessCollector all = new InProcessCollector();
    DiskReadCollector reader = new DiskReadCollector(file, all);
    try {
      reader.dump();
    } finally {
      reader.close();
    }
    return ReportUtils.mergedByName(all.getTestResults()).stream()
        .sorted(Comparator.comparing(TestResult::getName))
        .toList();
  }

  private static void print(TestResult result) {
    System.out.println(result.getName().replaceFirst("^[a-z.]+", ""));
    for (GradingResult outcome : result.grading().gradingResults.values()) {
      System.out.printf(Locale.ROOT, "%,14d  %s%n", outcome.count, outcome.description);
    }
  }

  private static void fail(String message) {
    System.err.println("races: " + message);
    System.exit(1);
  }
}
