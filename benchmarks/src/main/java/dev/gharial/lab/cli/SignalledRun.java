package dev.gharial.lab.cli;

import dev.gharial.lab.process.Signals;
import dev.gharial.lab.process.Signals.Signal;
import dev.gharial.lab.run.Cancellation;
import dev.gharial.runtime.StgException;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.function.Consumer;

/** What signals do to {@code gharial run}, and the exit status that follows. */
final class SignalledRun {
  private static final String UNCAUGHT_INTERRUPT = "uncaught exception: UserInterrupt";

  private SignalledRun() {}

  static int ofProgram(Consumer<Cancellation> run) {
    return status(run, true);
  }

  static int ofWorkload(Consumer<Cancellation> run) {
    return status(run, false);
  }

  private static int status(Consumer<Cancellation> run, boolean isProgram) {
    Cancellation cancellation = new Cancellation();
    try (Signals signals = new Signals(signal -> pass(signal, isProgram, cancellation))) {
      try {
        run.accept(cancellation);
      } catch (RuntimeException e) {
        boolean interrupted =
            e instanceof StgException && UNCAUGHT_INTERRUPT.equals(e.getMessage());
        if (signals.received() == null || !(interrupted || cancellation.isCancelled())) {
          throw e;
        }
        throwIfReportFailed(e);
        return statusOf(signals);
      }
      return cancellation.isCancelled() ? statusOf(signals) : 0;
    }
  }

  /** Returns whether the run must end. */
  private static boolean pass(Signal signal, boolean isProgram, Cancellation cancellation) {
    if (isProgram && signal == Signal.INT) {
      cancellation.interruptProgram();
      return false;
    }
    cancellation.cancel();
    return true;
  }

  private static int statusOf(Signals signals) {
    return Objects.requireNonNull(signals.received()).status;
  }

  private static void throwIfReportFailed(RuntimeException ending) {
    for (Throwable closing : ending.getSuppressed()) {
      if (closing instanceof UncheckedIOException failure) {
        throw failure;
      }
    }
  }
}
