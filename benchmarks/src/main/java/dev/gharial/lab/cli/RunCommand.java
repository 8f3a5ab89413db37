package dev.gharial.lab.cli;

import dev.gharial.lab.graphs.Programs;
import dev.gharial.lab.io.AtomicFiles;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.replay.Replay;
import dev.gharial.lab.run.Cancellation;
import dev.gharial.lab.run.ProgramPlan;
import dev.gharial.lab.run.Run;
import dev.gharial.lab.run.RunPlan;
import dev.gharial.lab.run.Runnables;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.telemetry.ReportPaths;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gharial run}: one workload, or one lazy program, on one heap. */
@Command(
    name = "run",
    description = "Runs a workload and prints its checksum, or runs a lazy program.",
    customSynopsis = {
      "gharial run WORKLOAD [--size N] [--seed S] [--mutators N] [--class-path PATH]",
      "                   [--rate N] [--json FILE] [--sample-memory MS] [--hlog FILE]",
      "                   [+RTS flags [-RTS]]",
      "       gharial run FILE.stg [--size N] [--seed S] [--json FILE]",
      "                   [--sample-memory MS] [--hlog FILE] [+RTS flags [-RTS]]"
    },
    footer = {
      """

      Flags for the heap go between +RTS and -RTS; +RTS '-?' lists them.

      Workloads, with the default size N:
        binary-trees  20         Trees of depth 4, 6, ... N beside a long-lived one
        window        200000     Stores 5N messages of 1 KiB in a ring of N slots
        kv            1000000    2N random insertions into a persistent tree
        cache         1000000    Replaces a short list in an array of N, 5N times
        fragment      100000     Promotes N KiB of each of 16 sizes, keeps 1 in 32
        a graph       300000     Replaces N pieces of 32 objects with fresh copies
      The last line is a checksum, computed from the heap. A wrong one fails the
      run.

      A lazy program has standard output to itself, in UTF-8. It is flushed at each
      newline in a terminal, and otherwise in blocks. Where --size or --seed is left
      out, the program's own fallback holds.

      With --rate, a pause counts against every operation that queues behind it. A
      mutator that is early spins, which counts as CPU time. If the achieved rate is
      well under N, the queue never drained. binary-trees and lazy programs have no
      operations, and refuse --rate.

      --sample-memory needs --json. It goes on for up to 2 s after the workload,
      while the heap shrinks. Intervals under 10 ms disturb the run.

      Ctrl-C throws UserInterrupt to a lazy program's main thread, and stops a
      workload. SIGTERM and SIGHUP (status 129) stop either, and run no handler. The
      run then has 10 s to finish the reports of -s, -h and -l, unless a further
      Ctrl-C ends it at once. --json and --hlog are written only for a run that
      reaches its end, and on a full disk an earlier file stays as it was.""",
      "%nExamples:",
      "  gharial run kv --size 100000 +RTS --copying-gc -A16m",
      "  gharial run window --json window.json +RTS --pause-target=1ms -s",
      "  gharial run server.heap +RTS --copying-gc",
      "  gharial run sum.stg +RTS -N2"
    })
final class RunCommand extends HeapCommand {
  @Parameters(
      paramLabel = "WORKLOAD",
      completionCandidates = Names.OfWorkloads.class,
      description =
          "One of ${COMPLETION-CANDIDATES}; a FILE.stg; the name of a class; or a graph to replay:"
              + " a FILE.heap, a FILE.hprof, or a name such as javac or ghc.")
  private String name;

  @Mixin private WorkloadOptions options;

  @Option(
      names = "--seed",
      paramLabel = "S",
      description = "The seed of its random numbers (default: 0), or a program's argument 1.")
  private @Nullable Long seed;

  @Option(
      names = "--mutators",
      paramLabel = "N",
      description =
          "Threads that each run the whole workload in one heap; at most +RTS -N (default: 1).")
  private @Nullable Integer mutators;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description =
          "Start N operations a second on each thread, and time each from when it was due.")
  private @Nullable Integer rate;

  @Option(names = "--json", paramLabel = "FILE", description = "Save the measurements as JSON.")
  private @Nullable Path json;

  @Option(
      names = "--sample-memory",
      paramLabel = "MS",
      description = "Add the heap, live and resident bytes to the JSON, every MS milliseconds.")
  private @Nullable Integer sampleMs;

  @Option(
      names = "--hlog",
      paramLabel = "FILE",
      description = "Save the pauses, stalls and response times as an HdrHistogram log.")
  private @Nullable Path hlog;

  @Override
  public Integer call() {
    boolean program = Programs.isProgram(name);
    refuse(
        program && mutators != null,
        "--mutators is for workloads; +RTS -N<n> gives a program more capabilities");
    refuse(program && rate != null, "--rate paces operations, and a lazy program has none");
    requirePositive("--sample-memory", sampleMs);
    refuse(
        sampleMs != null && json == null,
        "--sample-memory has nowhere to save its samples; add --json FILE");
    Runnables.Subject subject = options.resolve(name);
    String stem = subject.file() == null ? subject.name() : stem(subject.name());
    // Unless told otherwise, the clock starts once the collector is compiled.
    List<String> flags = Stream.concat(Stream.of("--warm-up=on"), runtimeFlags.stream()).toList();
    HeapOptions heap = HeapOptions.parse(flags).named(stem);
    requireWritableOutputs(stem, subject.file());
    Duration interval = sampleMs == null ? null : Duration.ofMillis(sampleMs);
    if (subject.program() != null) {
      ProgramPlan plan =
          new ProgramPlan(subject.name(), subject.program(), options.size, seed, heap);
      return SignalledRun.ofProgram(cancellation -> runProgram(plan, interval, cancellation));
    }
    RunPlan plan = plan(Objects.requireNonNull(subject.workload()), heap);
    return SignalledRun.ofWorkload(cancellation -> runWorkload(plan, interval, cancellation));
  }

  private RunPlan plan(Workload workload, HeapOptions heap) {
    int size = Objects.requireNonNullElse(options.size, workload.defaultSize());
    RunPlan plan =
        new RunPlan(
            workload, size, seed == null ? 0 : seed, mutators == null ? 1 : mutators, heap, rate);
    if (workload instanceof Replay replay) {
      replay.load(Replay.GENERATED_OBJECTS, err()::println);
    }
    return plan;
  }

  private void runWorkload(RunPlan plan, @Nullable Duration interval, Cancellation cancellation) {
    Run run = plan.run(interval, cancellation);
    try {
      report(run);
    } finally {
      // Last, even when a file is standard output, and still printed when the disk has filled up.
      out().println("checksum " + run.result().checksum());
    }
  }

  private void runProgram(
      ProgramPlan plan, @Nullable Duration interval, Cancellation cancellation) {
    ProgramOutput output = new ProgramOutput(out(), ProgramOutput.isTerminal());
    Run run;
    try {
      run = plan.run(interval, output, output.errorsTo(err()), cancellation);
    } catch (UncheckedIOException e) {
      throw new IllegalStateException(e.getMessage(), e);
    } finally {
      out().flush();
    }
    report(run);
  }

  private static String stem(String fileName) {
    return fileName.substring(0, fileName.lastIndexOf('.'));
  }

  private static void requireNotInput(String option, Path output, Path input) {
    try {
      String what = Programs.isProgram(input.toString()) ? "program " : "heap ";
      refuse(
          Files.exists(output) && Files.isSameFile(output, input),
          option + " would replace the " + what + input + "; name another file");
    } catch (IOException e) {
      throw AtomicFiles.failure("read", input, e);
    }
  }

  private void report(Run run) {
    err().println(run.summary());
    if (json != null) {
      JsonFiles.write(json, run.result());
    }
    if (hlog != null) {
      run.writeHistogramLog(hlog);
    }
  }

  /** The heap checks that it can write its own reports, as it opens. */
  private void requireWritableOutputs(String stem, @Nullable Path input) {
    Map<Path, String> claimed = new HashMap<>();
    BiConsumer<String, Path> claim =
        (option, file) -> {
          String other = claimed.put(file.toAbsolutePath().normalize(), option);
          refuse(
              other != null,
              other + " and " + option + " both name " + file + "; give each its own file");
          if (input != null) {
            requireNotInput(option, file, input);
          }
        };
    if (json != null) {
      AtomicFiles.requireWritable(json);
      claim.accept("--json", json);
    }
    if (hlog != null) {
      AtomicFiles.requireWritable(hlog);
      claim.accept("--hlog", hlog);
    }
    ReportPaths reports = new ReportPaths(Settings.parse(runtimeFlags), stem);
    reports.byFlag().values().stream()
        .distinct()
        .forEach(file -> claim.accept("a runtime flag", file));
  }
}
