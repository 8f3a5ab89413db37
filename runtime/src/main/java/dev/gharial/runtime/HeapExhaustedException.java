package dev.gharial.runtime;

/**
 * An allocation does not fit within {@code -M}, even after collecting everything. The heap is
 * intact: drop some roots and allocate again.
 */
public final class HeapExhaustedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  HeapExhaustedException(String message) {
    super(message);
  }
}
