package dev.gharial.lab.studies;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Recorder;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.studies.LayoutProbe.Sizes;
import java.io.IOException;
import java.util.List;
import java.util.stream.LongStream;

/** The sizes of objects beside the JVM's, and what the size classes waste. */
public final class LayoutStudy implements Study {
  private static final String NAME = "layout";

  @Override
  public List<Step> steps() {
    return List.of(new Step(NAME, "", 1, LayoutStudy::measure));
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

  @Override
  public boolean isUsual(Step step) {
    return true;
  }

  @Override
  public List<Section> sections(Results results) {
    Digest digest =
        new Digest(
            "Layout",
            "scripts/gharial bench layout",
            results,
            "Java's sizes are from JOL, on the JVM that ran the suite. Its references take four bytes where they are compressed; Gharial's take eight.",
            "Waste is the share of a segment that holds no object, over every size that falls in each dense class.");
    Experiment.Builder sizes =
        digest.chart(Experiment.bars("Object sizes", "shape", "size", "bytes"));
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
    return digest.build();
  }

  /** What these classes waste on the object sizes that share one dense class. */
  static Spread wastePercent(SizeClasses classes, int denseClass) {
    return Spread.of(
        LongStream.iterate(
                Geometry.MIN_OBJECT_BYTES,
                bytes -> bytes <= Geometry.MAX_SMALL_BYTES,
                bytes -> bytes + Long.BYTES)
            .filter(bytes -> SizeClasses.DENSE.classOf(bytes) == denseClass)
            .mapToDouble(
                bytes ->
                    100
                        - 100.0
                            * bytes
                            * classes.cells(classes.classOf(bytes))
                            / Geometry.SEGMENT_BYTES)
            .toArray());
  }
}
