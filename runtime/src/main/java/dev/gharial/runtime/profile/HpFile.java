package dev.gharial.runtime.profile;

import dev.gharial.runtime.telemetry.ReportFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A file in GHC's {@code .hp} format. Each sample is one write, so the file of a process that was
 * killed ends with a whole one. A failure to write must not stop a collection, so it waits for
 * {@link #close}.
 */
final class HpFile implements AutoCloseable {
  private static final String FLAG = "-h";
  private static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("EEE MMM d HH:mm yyyy", Locale.US);

  private final Path path;
  private final OutputStream out;
  private @Nullable IOException failure;

  HpFile(Path path, String job) {
    this.path = path;
    out = ReportFile.open(FLAG, path);
    write(
        "JOB "
            + BandNames.quoted(job)
            + "\nDATE "
            + BandNames.quoted(DATE.format(ZonedDateTime.now(ZoneId.systemDefault())))
            + "\nSAMPLE_UNIT \"seconds\"\nVALUE_UNIT \"bytes\"\n");
    sample(0, Map.of());
    if (failure != null) {
      close();
    }
  }

  void sample(double seconds, Map<String, Long> bands) {
    String time = String.format(Locale.ROOT, "%.6f\n", seconds);
    StringBuilder text = new StringBuilder("BEGIN_SAMPLE ").append(time);
    bands.forEach(
        (name, bytes) -> text.append(BandNames.band(name)).append('\t').append(bytes).append('\n'));
    write(text.append("END_SAMPLE ").append(time).toString());
  }

  private synchronized void write(String text) {
    try {
      if (failure == null) {
        out.write(text.getBytes(StandardCharsets.US_ASCII));
      }
    } catch (IOException e) {
      failure = e;
    }
  }

  @Override
  public synchronized void close() {
    try (out) {
      if (failure != null) {
        throw failure;
      }
    } catch (IOException e) {
      throw ReportFile.failure(FLAG, path, e);
    }
  }
}
