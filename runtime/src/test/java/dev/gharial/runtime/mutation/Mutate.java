package dev.gharial.runtime.mutation;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Tries the mutations, one on each processor, and prints a line for each. */
final class Mutate {
  /** With fewer mutants, archiving the libraries costs more time than it saves. */
  private static final int WORTH_ARCHIVING = 12;

  private Mutate() {}

  /** The arguments are the checkout, a scratch folder, the libraries, and a pattern for names. */
  public static void main(String[] arguments) throws InterruptedException {
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly)));
    try {
      Checkout checkout = new Checkout(Path.of(arguments[0]));
      List<Mutation> chosen = choose(checkout, arguments[3]);
      Bench bench = new Bench(checkout, Path.of(arguments[1]).toAbsolutePath(), arguments[2]);
      prepare(bench, chosen);
      System.exit(attemptAll(bench, chosen) ? 0 : 1);
    } catch (PatternSyntaxException e) {
      exit(2, "'" + e.getPattern() + "' is not a regular expression: " + e.getDescription());
    } catch (IllegalArgumentException | IOException | ExecutionException e) {
      exit(1, e.getMessage());
    }
  }

  private static void exit(int status, String message) {
    System.err.println("mutate: " + message);
    System.exit(status);
  }

  private static List<Mutation> choose(Checkout checkout, String regex) throws IOException {
    Pattern pattern = Pattern.compile(regex);
    List<Mutation> chosen =
        checkout.mutations().stream().filter(each -> pattern.matcher(each.name()).find()).toList();
    if (chosen.isEmpty()) {
      exit(2, "no name in runtime/mutations matches '" + regex + "'");
    }
    return chosen;
  }

  private static void prepare(Bench bench, List<Mutation> chosen)
      throws IOException, InterruptedException {
    List<String> tests = chosen.stream().flatMap(each -> each.tests().stream()).distinct().toList();
    System.err.println("mutate: building");
    bench.build(tests);
    if (!tests.isEmpty()) {
      System.err.println("mutate: running " + tests.size() + " tests with nothing removed");
      bench.requirePassing(tests);
    }
    if (chosen.size() >= WORTH_ARCHIVING) {
      bench.archiveLibraries();
    }
  }

  /** Returns whether every one was caught, or is redundant. */
  private static boolean attemptAll(Bench bench, List<Mutation> chosen)
      throws InterruptedException, ExecutionException {
    List<Bench.Verdict> verdicts = new ArrayList<>();
    try (ExecutorService pool =
        Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors())) {
      List<Future<Bench.Outcome>> outcomes =
          chosen.stream().map(each -> pool.submit(() -> bench.attempt(each))).toList();
      for (int i = 0; i < chosen.size(); i++) {
        Bench.Outcome outcome = outcomes.get(i).get();
        verdicts.add(outcome.verdict());
        print(chosen.get(i), outcome);
      }
    }
    int survived = Collections.frequency(verdicts, Bench.Verdict.SURVIVED);
    int errors = Collections.frequency(verdicts, Bench.Verdict.ERROR);
    System.out.printf(
        Locale.ROOT,
        "%d mutations: %d caught, %d redundant, %d survived, %d in error%n",
        verdicts.size(),
        Collections.frequency(verdicts, Bench.Verdict.CAUGHT),
        Collections.frequency(verdicts, Bench.Verdict.REDUNDANT),
        survived,
        errors);
    return survived + errors == 0;
  }

  private static void print(Mutation mutation, Bench.Outcome outcome) {
    String without =
        outcome.verdict() == Bench.Verdict.SURVIVED ? " without " + mutation.removes() : "";
    System.out.printf(
        "%-9s %-36s %s%s%n", outcome.verdict(), mutation.name(), outcome.detail(), without);
  }
}
