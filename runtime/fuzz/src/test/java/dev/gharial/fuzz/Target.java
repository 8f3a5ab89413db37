package dev.gharial.fuzz;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/**
 * What the fuzzing of one format starts from. The class also has Jazzer's entry point, {@code
 * public static void fuzzerTestOneInput(byte[])}, which throws if an input is mishandled.
 */
interface Target {
  /** What {@code -Dfuzz.targets} calls it. */
  String name();

  /** The packages under {@code dev.gharial.runtime} whose coverage guides the search. */
  List<String> packages();

  int mostBytes();

  /** Inputs to start from. They may come from the checkout, or be made in a scratch folder. */
  List<byte[]> seeds(Path checkout, Path scratch) throws IOException;

  /** Pieces that are worth inserting whole. */
  List<byte[]> dictionary(Path checkout) throws IOException;
}
