package dev.gharial.runtime.mutator;

import dev.gharial.kernels.evacuate.RememberedSet;
import dev.gharial.runtime.nonmoving.UpdateRememberedSet;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.tracing.Census;
import dev.gharial.runtime.wiring.Storage;
import java.util.List;

/** Makes the parts of this package that races in others need. */
public final class MutatorParts {
  private MutatorParts() {}

  public static WriteBarrier barrier(RememberedSet remembered, UpdateRememberedSet updates) {
    return new WriteBarrier(remembered, updates);
  }

  /** A heap that is never opened, and so has no threads and no nursery. */
  public static Storage unopened() {
    return new Storage(
        Settings.parse(List.of("-I0", "--prefault=off")),
        new Failures() {
          @Override
          public RuntimeException exhausted(String message) {
            return new IllegalStateException(message);
          }

          @Override
          public RuntimeException corrupted(String message, Throwable cause) {
            return new IllegalStateException(message, cause);
          }
        },
        Census.NONE);
  }
}
