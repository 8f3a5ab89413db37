package dev.gharial.lab.cli;

import dev.gharial.runtime.HeapExhaustedException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns whatever a command threw into one line on standard error and an exit status. */
final class Failures {
  static final int FAILED = 1;
  static final int BAD_USAGE = 2;
  static final int HEAP_EXHAUSTED = 251;

  /** A system property that adds the stack trace, for those who work on the collector. */
  private static final String TRACE = "gharial.trace";

  private Failures() {}

  static int report(Throwable failure, PrintWriter err) {
    for (Throwable link = failure; link != null; link = link.getCause()) {
      if (link instanceof ExceptionInInitializerError
          && link.getCause() instanceof IllegalArgumentException badProperty) {
        return report(badProperty, err);
      }
      if (link.getCause() instanceof OutOfMemoryError refusal) {
        return report(refusal, err);
      }
    }
    err.println("gharial: " + describe(failure).strip().replaceAll("\\s*\\R\\s*", " "));
    if (Boolean.getBoolean(TRACE)) {
      failure.printStackTrace(err);
    }
    return status(failure);
  }

  private static int status(Throwable failure) {
    if (failure instanceof HeapExhaustedException) {
      return HEAP_EXHAUSTED;
    }
    boolean badInput =
        failure instanceof ParameterException
            || failure instanceof IllegalArgumentException
            || failure instanceof UncheckedIOException;
    return badInput ? BAD_USAGE : FAILED;
  }

  private static String describe(Throwable failure) {
    if (failure instanceof UnmatchedArgumentException unmatched
        && !unmatched.getUnmatched().isEmpty()) {
      return describeUnmatched(unmatched);
    }
    if (failure instanceof OutOfMemoryError) {
      return "the JVM is out of memory: " + failure.getMessage();
    }
    String message = failure.getMessage();
    if (message != null && isWordedForUsers(failure)) {
      return message;
    }
    return "internal error: " + failure + "; GHARIAL_JAVA_OPTS=-D" + TRACE + "=true shows where";
  }

  private static boolean isWordedForUsers(Throwable failure) {
    return status(failure) != FAILED
        || failure instanceof IllegalStateException
        || failure instanceof IOException
        || failure.getClass().getName().startsWith("dev.gharial.");
  }

  private static String describeUnmatched(UnmatchedArgumentException failure) {
    CommandLine command = failure.getCommandLine();
    String word = "'" + failure.getUnmatched().getFirst() + "'";
    String help = "; see " + command.getCommandSpec().qualifiedName() + " --help";
    if (failure.isUnknownOption()) {
      boolean hint = command.getCommand() instanceof HeapCommand;
      return "unknown option " + word + help + (hint ? " (runtime flags go after +RTS)" : "");
    }
    if (command.getParent() == null) {
      String commands = String.join(", ", command.getSubcommands().keySet());
      return "unknown command " + word + "; choose one of " + commands;
    }
    return "unexpected argument " + word + help;
  }
}
