package dev.gharial.lab.cli;

import java.io.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.time.Duration;

/**
 * A lazy program's standard output. Unlike a {@link PrintWriter} it throws when the reader has
 * gone, so that an endless program ends when it is piped into {@code head}.
 */
final class ProgramOutput extends Writer {
  private static final int BLOCK_CHARS = 8192;

  /** A reader that has stopped reading must not keep the process from ending. */
  private static final Duration LAST_FLUSH = Duration.ofSeconds(1);

  private final PrintWriter out;
  private final boolean byLine;
  private long pendingChars;

  ProgramOutput(PrintWriter out, boolean byLine) {
    this.out = out;
    this.byLine = byLine;
  }

  @SuppressWarnings("SystemConsoleNull") // JDK 25 gives null again when there is no terminal.
  static boolean isTerminal() {
    Console console = System.console();
    return console != null && console.isTerminal();
  }

  /** Keeps what was printed before a signal such as Ctrl-C. */
  static void flushAtShutdown(PrintWriter out) {
    Runnable flush =
        () -> {
          try {
            Thread.ofPlatform().daemon().start(out::flush).join(LAST_FLUSH);
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
          }
        };
    Runtime.getRuntime().addShutdownHook(new Thread(flush, "gharial-flush"));
  }

  /** The program's standard error: unbuffered, and never ahead of this output. */
  Writer errorsTo(PrintWriter err) {
    return new Writer() {
      @Override
      public void write(char[] text, int offset, int length) {
        out.flush();
        err.write(text, offset, length);
        flush();
      }

      @Override
      public void flush() {
        err.flush();
      }

      @Override
      public void close() {
        flush();
      }
    };
  }

  @Override
  public void write(char[] text, int offset, int length) throws IOException {
    out.write(text, offset, length);
    pendingChars += length;
    if (pendingChars >= BLOCK_CHARS
        || (byLine && new String(text, offset, length).contains("\n"))) {
      flush();
    }
  }

  @Override
  public void flush() throws IOException {
    pendingChars = 0;
    // Checking flushes.
    if (out.checkError()) {
      throw new IOException("standard output is closed or full");
    }
  }

  @Override
  public void close() throws IOException {
    flush();
  }
}
