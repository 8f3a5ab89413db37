package dev.gharial.lab.studies;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.results.Recorder;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.studies.LayoutProbe.Sizes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The sizes of objects beside the JVM's, and what the size classes waste. */
public final class LayoutStudy {
  private static final String NAME = "layout";

  public Study study() {
    return new Study(1, List.of(new Step(NAME, "", 1, LayoutStudy::measure)))
        .usual(step -> true)
        .section("Layout", "scripts/gharial bench layout", this::describe);
  }

  private static Sizes[] measure(Workspace workspace)
      throws StepFailedException, IOException, InterruptedException {
    Sizes[] all =
        workspace.probe(LayoutProbe.class, List.of(workspace.output().toString()), Sizes[].class);
    for (Sizes sizes : all) {
      Recorder recorder = workspace.recorder().with("shape", sizes.shape());
      recorder.side("gharial").add("size", "bytes", (double) sizes.gharialBytes());
      recorder.side("java").add("size", "bytes", (double) sizes.javaBytes());
    }
    return all;
  }

  private void describe(Digest digest, Results results) {
    digest.note(
        "Java's sizes are from JOL, on the JVM that ran the suite. Its references take four bytes where they are compressed; Gharial's take eight.",
        "Waste is the share of a segment that holds no object, over every size that falls in each dense class.");
    Experiment.Builder sizes = digest.bars("Object sizes", "shape", "size", "bytes");
    for (Sizes shape : results.of(NAME, Sizes[].class).getFirst()) {
      sizes.point("Gharial", shape.shape(), Spread.of((double) shape.gharialBytes()));
      sizes.point("Java", shape.shape(), Spread.of((double) shape.javaBytes()));
    }
    Experiment.Builder waste =
        digest.chart(
            Experiment.lines("Waste in a full segment", "dense class (bytes)", "waste", "%"));
    for (int sizeClass = 0; sizeClass < SizeClasses.DENSE.count(); sizeClass++) {
      String label = Integer.toString(SizeClasses.DENSE.cellBytes(sizeClass));
      waste.point("dense", label, wastePercent(SizeClasses.DENSE, sizeClass));
      waste.point("powers of two", label, wastePercent(SizeClasses.POWERS_OF_TWO, sizeClass));
    }
  }

  /** What these classes waste on the object sizes that share one dense class. */
  static Spread wastePercent(SizeClasses classes, int denseClass) {
    List<Double> wasted = new ArrayList<>();
    for (long bytes = Geometry.MIN_OBJECT_BYTES;
        bytes <= Geometry.MAX_SMALL_BYTES;
        bytes += Long.BYTES) {
      if (SizeClasses.DENSE.classOf(bytes) == denseClass) {
        long used = bytes * classes.cells(classes.classOf(bytes));
        wasted.add(100 - 100.0 * used / Geometry.SEGMENT_BYTES);
      }
    }
    return Spread.of(wasted);
  }
}
