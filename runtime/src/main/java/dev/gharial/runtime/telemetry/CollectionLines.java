package dev.gharial.runtime.telemetry;

import static dev.gharial.runtime.telemetry.Figures.seconds;

import dev.gharial.kernels.memory.Usage;
import dev.gharial.runtime.threads.Daemon;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Consumer;

/**
 * The lines of {@code -S}. A pause only notes the numbers, and a thread of this class's formats and
 * writes them.
 *
 * <p>The column of live bytes counts what survived, and all of the generations that were not
 * collected.
 */
public final class CollectionLines implements Observer {
  private static final String HEADING =
      """
          Alloc    Copied     Live     GC     GC      TOT      TOT  Page Flts
          bytes     bytes     bytes   user   elap     user     elap
      """;
  private static final int NUMBERS = 10;
  private static final int USUAL_BACKLOG = 1024;

  private final Consumer<String> out;
  private final Lifetime.Time origin;
  private final Daemon writer;
  private long[] noted = new long[USUAL_BACKLOG * NUMBERS];
  private int count;
  private long allocatedBytes;
  private long faults = Usage.majorFaults();
  private long faultsAtStart;

  /** Writes the heading, and starts the thread. {@code out} does not throw. */
  public CollectionLines(Lifetime lifetime, Consumer<String> out) {
    this.out = out;
    origin = lifetime.began();
    out.accept(HEADING);
    writer = new Daemon("statistics", this::write, failure -> out.accept(failure + "\n"));
    writer.start();
  }

  @Override
  public synchronized void collectionBegan() {
    faultsAtStart = Usage.majorFaults();
  }

  @Override
  public synchronized void collected(CollectionRecord collection) {
    if (count == noted.length) {
      noted = Arrays.copyOf(noted, 2 * count);
    }
    long faultsNow = Usage.majorFaults();
    noted[count++] = collection.allocatedBytes - allocatedBytes;
    noted[count++] = collection.copiedBytes;
    noted[count++] = collection.liveBytes;
    noted[count++] = collection.cpuNanos;
    noted[count++] = collection.endNanos - collection.startNanos;
    noted[count++] = Usage.processCpuNanos() - origin.cpuNanos();
    noted[count++] = collection.endNanos - origin.wallNanos();
    noted[count++] = faultsNow - faultsAtStart;
    noted[count++] = faultsAtStart - faults;
    noted[count++] = collection.generation;
    allocatedBytes = collection.allocatedBytes;
    faults = faultsNow;
    writer.wake();
  }

  private boolean write() {
    long[] taken;
    synchronized (this) {
      taken = Arrays.copyOf(noted, count);
      count = 0;
    }
    for (int at = 0; at < taken.length; at += NUMBERS) {
      out.accept(
          String.format(
              Locale.ROOT,
              "%9d %9d %9d %6.3f %6.3f %8.3f %8.3f %4d %4d  (Gen: %2d)\n",
              taken[at],
              taken[at + 1],
              taken[at + 2],
              seconds(taken[at + 3]),
              seconds(taken[at + 4]),
              seconds(taken[at + 5]),
              seconds(taken[at + 6]),
              taken[at + 7],
              taken[at + 8],
              taken[at + 9]));
    }
    return false;
  }

  /** Ends the thread, and writes what is left. */
  public void end(long allAllocatedBytes) {
    writer.close();
    write();
    out.accept(lastLine(allAllocatedBytes));
  }

  /** The last line: what was allocated after the last collection. */
  private synchronized String lastLine(long allAllocatedBytes) {
    return String.format(
        Locale.ROOT, "%9d %19s %6.3f %6.3f\n\n", allAllocatedBytes - allocatedBytes, "", 0.0, 0.0);
  }
}
