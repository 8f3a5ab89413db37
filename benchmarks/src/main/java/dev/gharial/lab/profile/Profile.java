package dev.gharial.lab.profile;

import dev.gharial.lab.cache.ModelledMark;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.io.AtomicFiles;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.FreshJvm;
import dev.gharial.lab.report.HtmlReport;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.results.Figures;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Runs a job, and turns what it finds into a folder and a sentence. */
public final class Profile {
  private static final String PAGE = "index.html";
  private static final String FLAME = "flame.html";
  private static final String STACKS = "stacks.txt";
  private static final String FIGURES = "profile.json";

  private final ProfileJob job;
  private final String command;
  private final PrintWriter progress;

  /** Makes a profile that {@code command} reproduces. */
  public Profile(ProfileJob job, String command, PrintWriter progress) {
    this.job = job;
    this.command = command;
    this.progress = progress;
  }

  /**
   * Writes the profile into {@code out}, and returns the lines to print; the sentence is the last.
   *
   * @param main the main class of the JVMs that do the work
   */
  public List<String> run(Class<?> main, Path out) throws IOException, InterruptedException {
    requireUsable(out);
    Instant started = Instant.now();
    List<Section> sections = new ArrayList<>();
    Sampling sampling;
    String sentence;
    try (FreshJvm jvm = new FreshJvm(out, progress)) {
      ProfileJvms jvms = new ProfileJvms(job, main, jvm);
      progress.println("sampling " + job.target());
      sampling = jvms.sample(progress::println);
      ModelledMark modelled = sampling.modelled();
      if (modelled == null) {
        sentence = "In " + job.target() + ", " + new SampleSections(sampling).clause() + ".";
      } else {
        ModelSection model = new ModelSection(modelled);
        CurveCharts curves = time(jvms);
        sections.addAll(List.of(model.section(command), curves.section(command)));
        sentence =
            "On %s (%s), the mark loop (%s) %s; %s."
                .formatted(
                    Graphs.label(job.graph()),
                    Figures.size(modelled.bytes()),
                    job.variant().text(),
                    model.clause(),
                    curves.clause());
      }
    }
    SampleSections samples = new SampleSections(sampling);
    sections.addAll(samples.sections(command));
    if (!sections.isEmpty()) {
      Section first = sections.getFirst();
      sections.set(
          0,
          new Section(
              first.title(),
              first.notes(),
              command,
              first.tables(),
              first.experiments(),
              List.of(sentence)));
    }
    write(out, summary(started, samples.gaps(), sections), sampling.flame());

    List<String> lines = new ArrayList<>(samples.gaps());
    if (!sampling.counters().isEmpty()) {
      lines.add(
          sampling.counters().entrySet().stream()
              .map(event -> Figures.number(event.getValue()) + " " + event.getKey())
              .collect(Collectors.joining(", ", "Counted per object: ", ".")));
    }
    lines.add("Open " + out.resolve(PAGE));
    lines.add(sentence);
    return lines;
  }

  private CurveCharts time(ProfileJvms jvms) throws IOException, InterruptedException {
    List<Curves> huge = new ArrayList<>();
    List<Curves> small = new ArrayList<>();
    int count = 2 * job.effort().forks();
    for (int turn = 0; turn < count; turn++) {
      // With, without, without, with: drift favours neither.
      boolean hugePages = (turn + 1 & 2) == 0;
      progress.println(
          "timing with" + (hugePages ? "" : "out") + " huge pages, " + (turn + 1) + " of " + count);
      (hugePages ? huge : small).add(jvms.time(hugePages));
    }
    return new CurveCharts(job, huge, small);
  }

  private Summary summary(Instant started, List<String> notes, List<Section> sections)
      throws InterruptedException {
    return new Summary(
        Summary.FORMAT_VERSION,
        List.of(),
        List.of(),
        command,
        job.effort().equals(ProfileJob.Effort.LONG) ? "long" : "standard",
        started.truncatedTo(ChronoUnit.SECONDS).toString(),
        Duration.between(started, Instant.now()).toSeconds(),
        notes,
        FreshJvm.environment(),
        sections,
        List.of(),
        List.of(PAGE, FLAME, STACKS, FIGURES),
        List.of(),
        List.of(),
        null);
  }

  private static void requireUsable(Path out) {
    if (Files.exists(out) && !Files.isDirectory(out)) {
      throw new IllegalArgumentException("--out " + out + " is not a folder");
    }
    for (String name : List.of(PAGE, FLAME, STACKS)) {
      if (Files.exists(out.resolve(name)) && !Files.exists(out.resolve(FIGURES))) {
        throw new IllegalArgumentException(
            out.resolve(name)
                + " is not from a profile, and would be replaced; name another --out");
      }
    }
    try {
      Files.createDirectories(out);
    } catch (IOException e) {
      throw AtomicFiles.failure("create", out, e);
    }
    AtomicFiles.requireWritable(out.resolve(FIGURES));
  }

  private static void write(Path out, Summary summary, FlameGraph flame) throws IOException {
    JsonFiles.write(out.resolve(FIGURES), summary);
    String heading = "<h1>Gharial profile</h1>";
    if (flame.page().isEmpty()) {
      Files.deleteIfExists(out.resolve(FLAME));
      Files.deleteIfExists(out.resolve(STACKS));
    } else {
      heading += "<p><a href=\"" + FLAME + "\">Open the flame graph</a></p>";
      write(out.resolve(FLAME), flame.page());
      write(out.resolve(STACKS), flame.stacks());
    }
    write(
        out.resolve(PAGE),
        HtmlReport.render(summary)
            .replaceFirst("<title>.*?</title>", "<title>Gharial profile</title>")
            .replaceFirst("summary.json.*?</noscript>", FIGURES + ".</noscript>")
            .replaceFirst("<h1>.*?</h1>", heading));
  }

  private static void write(Path file, String text) {
    AtomicFiles.write(file, text.getBytes(StandardCharsets.UTF_8));
  }
}
