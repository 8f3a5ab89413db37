package dev.gharial.lab.cli;

import dev.gharial.lab.studies.Preset;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.options.RuntimeInfo;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

/** The entry point of {@code gharial}. */
@Command(
    name = "gharial",
    description = "Runs and measures Gharial's garbage collectors.",
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    sortOptions = false,
    sortSynopsis = false,
    footer = {
      """

      Each command has a --help of its own. Results go to standard output, and
      progress to standard error.

      One command measures at a time, and a second says that it is waiting. For
      scripts/gharial, GHARIAL_JAVA_OPTS holds options for the JVM, such as -Xmx2g,
      or -Dgharial.lock=NAME to give a lab on other cores a lock of its own.""",
      "%nExamples:",
      "  gharial run kv +RTS --copying-gc",
      "  gharial bench --preset quick"
    },
    exitCodeListHeading = "%nExit status:%n",
    exitCodeList = {
      "0:success",
      "1:the program or a check failed",
      "2:bad usage or input",
      "130:ended by Ctrl-C",
      "143:ended by SIGTERM",
      "251:heap exhausted"
    },
    subcommands = {
      RunCommand.class,
      CaptureCommand.class,
      MarkCommand.class,
      JmhCommand.class,
      ProfileCommand.class,
      BitmapsCommand.class,
      BenchCommand.class,
      PeersCommand.class,
      SweepCommand.class,
      MergeCommand.class,
      CompareCommand.class,
      FiguresCommand.class,
      StressCommand.class,
      CompletionCommand.class,
    })
public final class Main implements Callable<Integer> {
  @Spec private CommandSpec spec;

  private Main() {}

  public static void main(String[] arguments) throws IOException, InterruptedException {
    PrintWriter out = new PrintWriter(System.out, true, StandardCharsets.UTF_8);
    ProgramOutput.flushAtShutdown(out);
    PrintWriter err = new PrintWriter(System.err, true, System.err.charset());
    if (VectorJvm.isNeededFor(List.of(arguments))) {
      System.exit(VectorJvm.run(List.of(arguments)));
    }
    System.exit(execute(System.getenv(), out, err, arguments));
  }

  /** Runs one command line in this process, with no environment, and returns its exit status. */
  static int execute(PrintWriter out, PrintWriter err, String... arguments) {
    return execute(Map.of(), out, err, arguments);
  }

  static int execute(
      Map<String, String> environment, PrintWriter out, PrintWriter err, String... arguments) {
    try {
      int status = dispatch(Arguments.split(environment, arguments), out, err);
      if (status == 0 && out.checkError()) {
        throw new IllegalStateException("cannot write to standard output");
      }
      return status;
    } catch (RuntimeException | Error failure) {
      return Failures.report(failure, err);
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static int dispatch(Arguments arguments, PrintWriter out, PrintWriter err) {
    if (arguments.asksForRuntimeHelp()) {
      out.println(Arguments.USAGE);
      out.print(HeapOptions.help());
      return 0;
    }
    if (arguments.asksForRuntimeInfo()) {
      out.print(HeapOptions.info());
      return 0;
    }
    return commandLine()
        .setOut(out)
        .setErr(err)
        .setParameterExceptionHandler((failure, words) -> Failures.report(failure, err))
        .setExecutionExceptionHandler((failure, command, parsed) -> Failures.report(failure, err))
        .setExecutionStrategy(parsed -> runCommand(parsed, arguments))
        .execute(arguments.command().toArray(new String[0]));
  }

  static CommandLine commandLine() {
    return new CommandLine(new Main())
        .registerConverter(Preset.class, Names::preset)
        .setExpandAtFiles(false)
        .setPosixClusteredShortOptionsAllowed(false);
  }

  /**
   * Hands the runtime flags to the chosen command and runs it. Only {@code run} takes those of
   * {@code GHCRTS}: the figures of the others must follow from their command lines alone.
   */
  static int runCommand(ParseResult parsed, Arguments arguments) {
    Integer helpStatus = CommandLine.executeHelpRequest(parsed);
    if (helpStatus != null) {
      return helpStatus;
    }
    CommandLine command = parsed.asCommandLineList().getLast();
    List<String> runtimeFlags = arguments.runtimeFlags();
    if (command.getCommand() instanceof RunCommand) {
      runtimeFlags = arguments.checkedWithEnvironment(command);
    } else if (!arguments.environmentFlags().isEmpty() && parsed.hasSubcommand()) {
      command
          .getErr()
          .println(
              "gharial: " + command.getCommandName() + " ignores GHCRTS, which only run reads");
    }
    if (command.getCommand() instanceof HeapCommand taker) {
      taker.runtimeFlags = runtimeFlags;
    } else if (!runtimeFlags.isEmpty() && parsed.hasSubcommand()) {
      throw new ParameterException(
          command,
          command.getCommandName()
              + " takes no +RTS flags; remove "
              + String.join(" ", runtimeFlags));
    }
    return new CommandLine.RunLast().execute(parsed);
  }

  @Override
  public Integer call() {
    String commands = String.join(", ", spec.subcommands().keySet());
    throw new ParameterException(
        spec.commandLine(), "name a command (" + commands + "); see gharial --help");
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"gharial " + RuntimeInfo.version()};
    }
  }
}
