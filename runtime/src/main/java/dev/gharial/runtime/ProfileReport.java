package dev.gharial.runtime;

import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.profile.Profiler;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The heap profile, as one of a heap's {@link Reports}. */
final class ProfileReport {
  private ProfileReport() {}

  /**
   * Starts to profile a heap that is not yet open, and returns what ends that once it has closed.
   */
  static Runnable begin(Heap heap, HeapOptions options) {
    Optional<Path> file = options.reportPaths().profile();
    if (file.isEmpty()) {
      return () -> {};
    }
    String job = options.program + " +RTS " + String.join(" ", flags(options.settings));
    Profiler profiler = new Profiler(options.settings, file.get(), job);
    heap.storage.generations.profileWith(profiler);
    heap.storage.old.profileWith(profiler);
    return profiler::close;
  }

  /** The flags that tell one picture from another, and fit in its title. */
  private static List<String> flags(Settings settings) {
    return settings.flags().stream()
        .filter(flag -> flag.startsWith("-h") || flag.startsWith("-i") || flag.endsWith("-gc"))
        .toList();
  }
}
