package dev.gharial.lab.cli;

import dev.gharial.lab.io.AtomicFiles;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.run.Run;
import dev.gharial.lab.run.RunPlan;
import dev.gharial.lab.run.WorkloadRunner;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import dev.gharial.runtime.HeapOptions;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code gharial run}: one workload on one heap. */
@Command(
    name = "run",
    description = "Runs a workload and prints its checksum.",
    customSynopsis = {
      "gharial run WORKLOAD [--size N] [--seed S] [--mutators N]",
      "                   [--json FILE] [--hlog FILE] [+RTS flags [-RTS]]"
    },
    sortOptions = false,
    separator = " ",
    footer = {
      "%nFlags for the heap go between +RTS and -RTS; +RTS '-?' lists them.",
      "Example: gharial run kv --size 100000 +RTS --copying-gc -A16m"
    })
final class RunCommand implements Runnable, TakesRuntimeFlags {
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "WORKLOAD",
      completionCandidates = WorkloadNames.class,
      description = "One of ${COMPLETION-CANDIDATES}.")
  private String name;

  @Option(
      names = "--size",
      paramLabel = "N",
      description = "The workload's size (default: its standard size).")
  private @Nullable Integer size;

  @Option(
      names = "--seed",
      paramLabel = "S",
      description = "The seed of its random numbers (default: 0).")
  private long seed;

  @Option(
      names = "--mutators",
      paramLabel = "N",
      description =
          "Threads that each run the whole workload in one heap; at most +RTS -N (default: 1).")
  private int mutators = 1;

  @Option(names = "--json", paramLabel = "FILE", description = "Save the measurements as JSON.")
  private @Nullable Path json;

  @Option(
      names = "--hlog",
      paramLabel = "FILE",
      description = "Save the pauses and stalls as an HdrHistogram log.")
  private @Nullable Path hlog;

  private List<String> runtimeFlags = List.of();

  @Override
  public void runtimeFlags(List<String> flags) {
    runtimeFlags = flags;
  }

  @Override
  public void run() {
    Workload workload = workload();
    HeapOptions options = HeapOptions.parse(runtimeFlags);
    RunPlan plan =
        new RunPlan(
            workload, size == null ? workload.defaultSize() : size, seed, mutators, options);
    requireWritableOutputs();

    Run run = WorkloadRunner.run(plan);
    spec.commandLine().getErr().println(run.summary());
    try {
      if (json != null) {
        JsonFiles.write(json, run.result());
      }
      if (hlog != null) {
        run.writeHistogramLog(hlog);
      }
    } finally {
      // Last, even when a file is standard output, and still printed when the disk has filled up.
      spec.commandLine().getOut().println("checksum " + run.result().checksum());
    }
  }

  private Workload workload() {
    Optional<Workload> workload = Workloads.named(name);
    if (workload.isEmpty()) {
      throw new IllegalArgumentException(
          "unknown workload '"
              + name
              + "'; choose one of "
              + String.join(", ", new WorkloadNames()));
    }
    return workload.get();
  }

  private void requireWritableOutputs() {
    if (json != null) {
      AtomicFiles.requireWritable(json);
    }
    if (hlog != null) {
      AtomicFiles.requireWritable(hlog);
      if (json != null
          && json.toAbsolutePath().normalize().equals(hlog.toAbsolutePath().normalize())) {
        throw new IllegalArgumentException(
            "--json and --hlog both name " + json + "; give each its own file");
      }
    }
  }

  static final class WorkloadNames implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Workloads.all().stream().map(Workload::name).iterator();
    }
  }
}
