package dev.gharial.lab.report;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where, and from what code, a run was made.
 *
 * @param jvmFlags given to every measured JVM
 * @param runtimeFlags the heap's defaults; each workload run records its own flags too
 * @param commit null outside a git checkout
 * @param dirty whether the checkout differed from the commit, results aside
 * @param hugePages the system's mode of transparent huge pages; null where it is unknown
 */
public record Environment(
    String processor,
    int cores,
    long memoryBytes,
    String operatingSystem,
    String jdk,
    List<String> jvmFlags,
    List<String> runtimeFlags,
    @Nullable String commit,
    boolean dirty,
    @Nullable String hugePages) {

  /**
   * Two machines are alike when this is the same. Memory is rounded, because the kernel keeps back
   * a slightly different amount at each boot.
   */
  public String machine() {
    String memory = Math.round(memoryBytes / (double) (1L << 30)) + " GiB";
    return String.join(", ", processor, cores + " cores", memory, operatingSystem, jdk);
  }
}
