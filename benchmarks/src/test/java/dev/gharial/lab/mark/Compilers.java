package dev.gharial.lab.mark;

import static org.junit.jupiter.api.Assumptions.assumeFalse;

/** For tests that need a C compiler. */
public final class Compilers {
  private Compilers() {}

  /** Builds a source. The test is skipped only if there is no compiler at all. */
  public static CLibrary load(String name) {
    try {
      return new CLibrary(name);
    } catch (CLibrary.UnavailableException e) {
      assumeFalse(e.toString().contains("no C compiler"), e.getMessage());
      throw e;
    }
  }
}
