package dev.gharial.runtime;

/**
 * An allocation does not fit within {@code -M}, even after collecting everything. The heap is
 * intact: drop some roots and allocate again. The message says where the memory is.
 *
 * <p>The process's heaps can also use up its address range between them. If that happens in a
 * collection or a barrier, the message says that the heap can only be closed.
 */
public final class HeapExhaustedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  HeapExhaustedException(String message) {
    super(message);
  }
}
