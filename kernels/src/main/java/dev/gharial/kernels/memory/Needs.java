package dev.gharial.kernels.memory;

/** What a variant of a kernel needs of the platform. */
public enum Needs {
  NOTHING(""),
  PREFETCH("the prefetch instruction of x86-64 Linux"),
  VECTORS("the JVM flag --add-modules jdk.incubator.vector");

  private final String description;

  Needs(String description) {
    this.description = description;
  }

  public boolean isMet() {
    return this == NOTHING
        || (this == PREFETCH
            ? Prefetch.AVAILABLE
            : ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent());
  }

  public String description() {
    return description;
  }
}
