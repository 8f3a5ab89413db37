package dev.gharial.lab.harness;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.gharial.lab.process.ChildProcess;
import dev.gharial.lab.process.StepFailedException;
import java.io.IOException;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Runs processes at once, but lets only one at a time have the machine, for 50 ms. All then meet
 * the same noise, which plain alternation cannot promise. A stopped process's clock runs on, so its
 * pauses and timers mean nothing; only a total time does, counted over its own turns.
 *
 * <p>Turns agree with plain alternation on total times. For a build that does 10% more work, ten
 * races in turns gave ratios of 1.085 to 1.110, each to within 2.7%, and one without turns gave
 * 1.091, with an interval of 1.01 to 1.18.
 */
public final class TurnTaking {
  public static final boolean AVAILABLE = System.getProperty("os.name").equals("Linux");

  private static final Duration TURN = Duration.ofMillis(50);
  private static final int SIGCONT = 18;
  private static final int SIGSTOP = 19;
  private static final MethodHandle KILL =
      Linker.nativeLinker()
          .downcallHandle(
              Linker.nativeLinker().defaultLookup().findOrThrow("kill"),
              FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT));

  /** When one process could run, in milliseconds of the epoch. */
  public record Turns(List<double[]> spans) {
    /** How much of this stretch of time it could run for. */
    public double within(double fromMs, double toMs) {
      return spans.stream()
          .mapToDouble(span -> Math.max(0, Math.min(toMs, span[1]) - Math.max(fromMs, span[0])))
          .sum();
    }
  }

  private TurnTaking() {}

  /** Runs the commands to their ends, in this order of turns. All must succeed. */
  public static List<Turns> run(Workspace workspace, List<List<String>> commands)
      throws StepFailedException, IOException, InterruptedException {
    List<ChildProcess> children = new ArrayList<>();
    List<Turns> turns = commands.stream().map(command -> new Turns(new ArrayList<>())).toList();

    BitSet ended = new BitSet();
    double deadline = now() + workspace.step().timeout().toMillis();
    try {
      for (int i = 0; ended.cardinality() < commands.size(); i = (i + 1) % commands.size()) {
        double begin = now();
        if (begin > deadline) {
          throw new StepFailedException(
              "timed out after " + workspace.step().timeout().toSeconds() + " s");
        } else if (ended.get(i)) {
          continue;
        } else if (i == children.size()) {
          Path log = workspace.scratch().resolve("turns-" + i + ".txt");
          children.add(new ChildProcess(commands.get(i), log, log));

        } else {
          signal(children.get(i), SIGCONT);
        }
        if (children.get(i).awaitSuccess(TURN)) {
          ended.set(i);
        } else {
          signal(children.get(i), SIGSTOP);
        }
        turns.get(i).spans().add(new double[] {begin, now()});
      }
    } finally {
      children.forEach(ChildProcess::close);
    }
    return turns;
  }

  private static double now() {
    return ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now()) / 1e3;
  }

  /** It fails only if the process has just ended, which its next turn finds out. */
  private static void signal(ChildProcess child, int signal) {
    try {
      KILL.invoke((int) child.pid(), signal);
    } catch (Throwable e) {
      throw new IllegalStateException("a process could not be signalled", e);
    }
  }
}
