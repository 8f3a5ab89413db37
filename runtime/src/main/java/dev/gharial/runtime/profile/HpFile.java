package dev.gharial.runtime.profile;

import dev.gharial.runtime.telemetry.ReportFile;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;

/**
 * A file in GHC's {@code .hp} format. Each sample is one write, so the file of a process that was
 * killed ends with a whole one. A failure to write must not stop a collection, so it waits for
 * {@link #close}.
 *
 * <p>The first and last samples are empty, and mark the start and the end of the run.
 */
final class HpFile implements AutoCloseable {
  private static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("EEE MMM d HH:mm yyyy", Locale.US);

  private final ReportFile out;

  HpFile(Path path, String job) {
    out = new ReportFile("-h", path);
    out.print(
        "JOB "
            + BandNames.quoted(job)
            + "\nDATE "
            + BandNames.quoted(DATE.format(ZonedDateTime.now(ZoneId.systemDefault())))
            + "\nSAMPLE_UNIT \"seconds\"\nVALUE_UNIT \"bytes\"\n");
    sample(0, Map.of());
    if (out.hasFailed()) {
      close();
    }
  }

  void sample(double seconds, Map<String, Long> bands) {
    String time = String.format(Locale.ROOT, "%.6f\n", seconds);
    StringBuilder text = new StringBuilder("BEGIN_SAMPLE ").append(time);
    bands.forEach(
        (name, bytes) -> text.append(BandNames.band(name)).append('\t').append(bytes).append('\n'));
    out.print(text.append("END_SAMPLE ").append(time).toString());
  }

  @Override
  public void close() {
    out.finish();
  }
}
