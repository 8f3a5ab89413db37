package dev.gharial.lab.cli;

import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.profile.ProfileJob;
import dev.gharial.lab.studies.Preset;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import java.util.Iterator;
import java.util.stream.Stream;
import picocli.CommandLine.TypeConversionException;

/** The names that arguments take, for the help and for a shell to complete. */
final class Names {
  private Names() {}

  private static Stream<String> workloads() {
    return Workloads.builtIn().stream().map(Workload::name);
  }

  static final class OfWorkloads implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return workloads().iterator();
    }
  }

  static final class OfGraphs implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Graphs.names().iterator();
    }
  }

  static final class OfProfileTargets implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Stream.concat(ProfileJob.kernels().stream(), workloads()).iterator();
    }
  }

  static Preset preset(String name) {
    String unknown = "unknown preset '" + name + "': use quick, standard or full";
    return Preset.named(name).orElseThrow(() -> new TypeConversionException(unknown));
  }
}
