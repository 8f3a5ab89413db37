package dev.gharial.runtime.options;

import java.util.List;

/** The flags that ask for reports. They change nothing that a program computes. */
public final class ReportFlags {
  /** What a heap profile's bands are. */
  public enum Bands {
    NONE,
    CLOSURE_TYPE,
    COST_CENTRE,
    BIOGRAPHY
  }

  /** The value of a flag with text that was not given. */
  public static final String ABSENT = "\0";

  public static final Flag<Boolean> TIMES =
      Flag.present("-T", "measure processor times, for the statistics of the API");
  public static final Flag<String> ONE_LINE =
      Flag.text("-t", "[<file>]", "one line of statistics at the end, to standard error or a file");
  public static final Flag<String> SUMMARY =
      Flag.text("-s", "[<file>]", "a summary of statistics at the end");
  public static final Flag<String> EACH_COLLECTION =
      Flag.text("-S", "[<file>]", "a line for each collection, and then the summary");
  public static final Flag<Boolean> MACHINE_READABLE =
      Flag.present("--machine-readable", "with -t: a list of keys and values instead");
  public static final Flag<String> EVENT_LOG =
      Flag.text("-l", "[<classes>]", "write a binary event log");
  public static final Flag<String> EVENT_LOG_FILE =
      Flag.text("-ol", "<file>", "where to write it, instead of <stem>.eventlog");
  public static final Flag<Double> FLUSH_INTERVAL =
      Flag.decimal(
          "--eventlog-flush-interval=",
          "<seconds>",
          0.5,
          0,
          1_000_000,
          "how often the log is written; 0: only as blocks fill");
  public static final Flag<Boolean> EXACT_CENSUS =
      Flag.choice(
          "--eventlog-census=",
          Boolean.class,
          false,
          "cell sizes of -ln; exact needs a newer reader",
          List.of("pow2", "exact"),
          List.of(false, true));
  public static final Flag<Bands> HEAP_PROFILE =
      Flag.choice(
              "-h",
              Bands.class,
              Bands.NONE,
              "profile the heap to <stem>.hp: by closure type, cost centre or biography",
              List.of("T", "c", "b", "-"),
              List.of(Bands.CLOSURE_TYPE, Bands.COST_CENTRE, Bands.BIOGRAPHY, Bands.NONE))
          .synonym("C", Bands.COST_CENTRE)
          .synonym("B", Bands.BIOGRAPHY)
          .optional(Bands.CLOSURE_TYPE);
  public static final Flag<Double> CENSUS_INTERVAL =
      Flag.decimal("-i", "<seconds>", 0.1, 0, 1_000_000, "time between the samples of a profile")
          .optional(0.1);
  public static final Flag<String> STEM =
      Flag.text(
          "-po", "<stem>", "name the profile and the event log, instead of after the program");

  public static final Flag<Boolean> JMX =
      Flag.present("--jmx", "register the heap's MXBean with the platform's server");

  static final List<Flag<?>> ALL =
      List.of(
          TIMES,
          ONE_LINE,
          SUMMARY,
          EACH_COLLECTION,
          MACHINE_READABLE,
          EVENT_LOG,
          EVENT_LOG_FILE,
          FLUSH_INTERVAL,
          EXACT_CENSUS,
          HEAP_PROFILE,
          CENSUS_INTERVAL,
          STEM,
          JMX);

  /** Of these, the last one given counts. */
  public static final List<Flag<String>> STATISTICS = List.of(ONE_LINE, SUMMARY, EACH_COLLECTION);

  private ReportFlags() {}

  public static boolean logsEvents(Settings settings) {
    return settings.has(EVENT_LOG) || settings.has(EVENT_LOG_FILE);
  }

  /** Whether processor times are measured, which takes a system call at each end of a pause. */
  public static boolean timesCpu(Settings settings) {
    return settings.get(TIMES) || STATISTICS.stream().anyMatch(settings::has);
  }
}
