package dev.gharial.lab.profile;

import dev.gharial.lab.cache.ModelledMark;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.Harness;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.io.AtomicFiles;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.Host;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.HtmlReport;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.studies.Heaps;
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

/**
 * Runs a job's steps, and turns what they find into a folder and a sentence.
 *
 * @param command reproduces it
 * @param sampler the main class of the JVM that samples
 */
public record Profile(ProfileJob job, String command, Class<?> sampler, Path out) {
  private static final String PAGE = "index.html";
  private static final String FLAME = "flame.html";
  private static final String STACKS = "stacks.txt";
  private static final String FIGURES = "profile.json";

  /** Refuses a folder that it cannot or must not write. */
  public Profile {
    for (String name : List.of(PAGE, FLAME, STACKS)) {
      if (Files.exists(out.resolve(name)) && !Files.exists(out.resolve(FIGURES))) {
        String problem = " is not from a profile, and would be replaced; name another --out";
        throw new IllegalArgumentException(out.resolve(name) + problem);
      }
    }
    if (Files.exists(out) && !Files.isDirectory(out)) {
      throw new IllegalArgumentException("--out " + out + " is not a folder");
    }
    try {
      Files.createDirectories(out);
    } catch (IOException e) {
      throw AtomicFiles.failure("create", out, e);
    }
    AtomicFiles.requireWritable(out.resolve(FIGURES));
  }

  /** Returns the lines to print; the sentence is the last. The first step that fails ends it. */
  public List<String> run(PrintWriter progress) throws IOException, InterruptedException {
    Instant started = Instant.now();
    try (Harness harness = new Harness(out, progress)) {
      harness.runToSucceed(List.of(ProfileJob.step("sampling", "", 10, at -> sample(at, harness))));
      Sampling sampling = harness.results().of("profile/sampling", Sampling.class).getFirst();
      SampleSections samples = new SampleSections(job.target(), sampling);
      List<Section> sections = new ArrayList<>(samples.sections(command));
      String sentence = samples.sentence();
      ModelledMark modelled = sampling.modelled();
      if (modelled != null) {
        Curves curves = new Curves(job, modelled.bytes(), harness.results());
        // Random loads may be left out.
        harness.run(
            curves.steps(),
            each -> {
              if (!harness.failures().isEmpty()) {
                each.requireSuccess();
              }
            });
        ModelSection model = new ModelSection(modelled);
        String heap = Graphs.label(job.graph()) + " (" + Figures.size(modelled.bytes()) + ")";
        String clauses = model.clause() + "; " + curves.clause();
        sentence = "On %s, the mark loop (%s) %s.".formatted(heap, job.variant(), clauses);
        sections.addAll(0, List.of(model.section(command, sentence), curves.section(command)));
      }
      List<String> lines = new ArrayList<>(samples.remarks());
      lines.addAll(harness.notes());
      write(summary(harness, started, List.copyOf(lines), sections), sampling.flame());
      lines.addAll(List.of("Open " + out.resolve(PAGE), sentence));
      return lines;
    }
  }

  private Sampling sample(Workspace workspace, Harness harness)
      throws StepFailedException, IOException, InterruptedException {
    List<String> options = job.jvmOptions("-Dap_loader_extraction_dir=" + workspace.scratch());
    // Without these, a sample in compiled code is charged to the nearest safepoint.
    options.addAll(List.of("-XX:+UnlockDiagnosticVMOptions", "-XX:+DebugNonSafepoints"));
    if (job.flags().contains("--sweep=vector")) {
      options.add("--add-modules=jdk.incubator.vector");
    }
    String graph = Heaps.argument(workspace, job.graph());
    Path input = workspace.scratch().resolve("job.json");
    JsonFiles.write(input, job);
    List<String> arguments = List.of(input.toString(), graph, workspace.output().toString());
    workspace.start(workspace.java(options, sampler.getName(), arguments));
    workspace.logged().lines().forEach(harness::say);
    return workspace.read(Sampling.class);
  }

  private Summary summary(Harness harness, Instant started, List<String> notes, List<Section> all)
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
        Host.describe(),
        all,
        List.of(),
        List.of(PAGE, FLAME, STACKS, FIGURES),
        List.of(),
        harness.results().measurements(),
        harness.load());
  }

  private void write(Summary summary, FlameGraph flame) throws IOException {
    JsonFiles.write(out.resolve(FIGURES), summary);
    write(FLAME, flame.page());
    write(STACKS, flame.stacks());
    String link = "<p><a href=\"" + FLAME + "\">Open the flame graph</a></p>";
    write(
        PAGE,
        HtmlReport.render(summary)
            .replaceFirst("<title>.*?</title>", "<title>Gharial profile</title>")
            .replaceFirst("summary.json.*?</noscript>", FIGURES + ".</noscript>")
            .replaceFirst(
                "<h1>.*?</h1>", "<h1>Gharial profile</h1>" + (flame.page().isEmpty() ? "" : link)));
  }

  private void write(String name, String text) throws IOException {
    if (text.isEmpty()) {
      Files.deleteIfExists(out.resolve(name));
    } else {
      AtomicFiles.write(out.resolve(name), text.getBytes(StandardCharsets.UTF_8));
    }
  }
}
