package dev.gharial.runtime.options;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.memory.Prefetch;
import java.lang.module.ModuleDescriptor;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** What {@code --info} prints: a Haskell list of pairs, with GHC's keys where they apply. */
public final class RuntimeInfo {
  private RuntimeInfo() {}

  public static String text() {
    String architecture = System.getProperty("os.arch").replace("amd64", "x86_64");
    String system = System.getProperty("os.name").toLowerCase(Locale.ROOT).replace(" ", "");
    Map<String, String> fields = new LinkedHashMap<>();
    fields.put("GHC RTS", "NO");
    fields.put("Gharial version", version());
    fields.put("RTS way", "rts_thr");
    fields.put("Host platform", architecture + "-unknown-" + system);
    fields.put("Host architecture", architecture);
    fields.put("Host OS", system);
    fields.put("Host vendor", "unknown");
    fields.put("Word size", Integer.toString(Long.SIZE));
    fields.put("Tables next to code", "NO");
    fields.put("Flag -with-rtsopts", "");
    fields.put("Java version", Runtime.version().toString());
    fields.put("Block size", Long.toString(Geometry.BLOCK_BYTES));
    fields.put("Segment size", Long.toString(Geometry.SEGMENT_BYTES));
    fields.put("Prefetch instruction", Prefetch.AVAILABLE ? "YES" : "NO");
    return fields.entrySet().stream()
        .map(field -> "(" + quoted(field.getKey()) + ", " + quoted(field.getValue()) + ")\n")
        .collect(Collectors.joining(" ,", " [", " ]\n"));
  }

  /**
   * A named module has its version in its descriptor, and a jar on the class path in its manifest.
   */
  public static String version() {
    return Optional.ofNullable(RuntimeInfo.class.getModule().getDescriptor())
        .flatMap(ModuleDescriptor::rawVersion)
        .or(() -> Optional.ofNullable(RuntimeInfo.class.getPackage().getImplementationVersion()))
        .orElse("(unpackaged)");
  }

  private static String quoted(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }
}
