package dev.gharial.lab.cli;

import dev.gharial.kernels.sweep.Sweep;
import dev.gharial.lab.process.ChildJvm;
import dev.gharial.lab.process.Signals;
import dev.gharial.lab.process.Signals.Signal;
import dev.gharial.runtime.options.EnvironmentFlags;
import java.io.IOException;
import java.util.List;

/**
 * Runs a command line again in a JVM that has the Vector API. A jar's manifest cannot ask for an
 * incubating module, and the jar is to need no JVM flags.
 */
final class VectorJvm {
  private VectorJvm() {}

  static boolean isNeededFor(List<String> arguments) {
    boolean asked =
        arguments.contains("--sweep=vector")
            || EnvironmentFlags.in(System.getenv()).contains("--sweep=vector");
    return asked && !Sweep.VECTOR.isAvailable();
  }

  /**
   * Returns the exit status. The other JVM has this one's options and streams, and ends with it.
   */
  static int run(List<String> arguments) throws IOException, InterruptedException {
    List<String> options = List.of("--add-modules=jdk.incubator.vector");
    List<String> command = ChildJvm.likeThis(options, Main.class.getName(), arguments);
    Process process = new ProcessBuilder(command).inheritIO().start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroy, "gharial-stop"));
    // The terminal sends Ctrl-C to both. Either way, the other needs time for its reports.
    Signals signals = new Signals(signal -> signal == Signal.INT || process.toHandle().destroy());
    try (signals) {
      return process.waitFor();
    }
  }
}
