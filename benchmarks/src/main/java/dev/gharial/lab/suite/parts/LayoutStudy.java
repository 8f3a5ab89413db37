package dev.gharial.lab.suite.parts;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.suite.parts.LayoutProbe.Sizes;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;

/** The sizes of objects beside the JVM's, and what the size classes waste. */
public final class LayoutStudy implements Study<Sizes[]> {
  private static final String COMMAND = "scripts/gharial bench layout";

  @Override
  public List<Step<Sizes[]>> steps() {
    return List.of(
        new Step<>(
            "layout",
            1,
            Duration.ofSeconds(1),
            workspace ->
                workspace.java(
                    LayoutProbe.class.getName(),
                    List.of(workspace.output().toString()),
                    Sizes[].class)));
  }

  @Override
  public List<Section> sections(List<Measured<Sizes[]>> results, Optional<Spread> noiseFloorMs) {
    Experiment.Builder sizes = Experiment.bars("Object sizes", "shape", "size", "bytes");
    for (Sizes shape : results.getFirst().result()) {
      sizes.point("Gharial", shape.shape(), Spread.of((double) shape.gharialBytes()));
      sizes.point("Java", shape.shape(), Spread.of((double) shape.javaBytes()));
    }
    Experiment.Builder waste =
        Experiment.lines("Waste in a full segment", "dense class (bytes)", "waste", "%");
    for (int sizeClass = 0; sizeClass < SizeClasses.DENSE.count(); sizeClass++) {
      String label = Integer.toString(SizeClasses.DENSE.cellBytes(sizeClass));
      waste.point("dense", label, wastePercent(SizeClasses.DENSE, sizeClass));
      waste.point("powers of two", label, wastePercent(SizeClasses.POWERS_OF_TWO, sizeClass));
    }
    List<String> notes =
        List.of(
            "Java's sizes are from JOL, on the JVM that ran the suite. Its references take four bytes where they are compressed; Gharial's take eight.",
            "Waste is the share of a segment that holds no object, over every size that falls in each dense class.");
    return List.of(
        new Section(
            "Layout",
            notes,
            COMMAND,
            List.of(),
            List.of(sizes.build(COMMAND), waste.build(COMMAND))));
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
