package dev.gharial.runtime;

import dev.gharial.runtime.profile.Recorder;
import org.jspecify.annotations.Nullable;

/**
 * Labels what one mutator allocates, for the heap profile of {@code -hc}. Without that flag the
 * labels have no effect.
 *
 * {@snippet :
 * try (CostCentres.Scope _ = mutator.costCentres().enter("cache")) {
 *   mutator.push(mutator.newBytes(1024, (byte) 0));
 * }
 * }
 */
public final class CostCentres {
  private final ReferenceCheck access;
  private final @Nullable Recorder recorder;
  private @Nullable Scope innermost;

  CostCentres(ReferenceCheck access, @Nullable Recorder recorder) {
    this.access = access;
    this.recorder = recorder;
  }

  /**
   * Charges what this mutator allocates to a label, until the result is closed. Scopes nest, and
   * the innermost counts. No object moves.
   *
   * @throws IllegalArgumentException if the label is empty
   */
  public Scope enter(String label) {
    access.changing();
    if (label.isEmpty()) {
      throw new IllegalArgumentException("a cost centre's label cannot be empty");
    }
    Scope scope = new Scope(recorder == null ? Recorder.MAIN : recorder.centre(label), innermost);
    switchTo(scope);
    return scope;
  }

  private void switchTo(@Nullable Scope scope) {
    innermost = scope;
    if (recorder != null) {
      recorder.enter(scope == null ? Recorder.MAIN : scope.centre);
    }
  }

  private void closeInnermost() {
    if (innermost != null) {
      innermost.closed = true;
      switchTo(innermost.outer);
    }
  }

  void closeAll() {
    while (innermost != null) {
      closeInnermost();
    }
  }

  /** A stretch of a mutator's work that has a label. */
  public final class Scope implements AutoCloseable {
    private final int centre;
    private final @Nullable Scope outer;
    private boolean closed;

    private Scope(int centre, @Nullable Scope outer) {
      this.centre = centre;
      this.outer = outer;
    }

    /** Ends this scope, and any inside it that are still open. Closing twice is harmless. */
    @Override
    public void close() {
      access.owned();
      while (!closed) {
        closeInnermost();
      }
    }
  }
}
