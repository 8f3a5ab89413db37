package dev.gharial.runtime;

/**
 * The heap checker ({@code -DS}) found a fault, or a collection failed, as it may after a stale
 * reference was stored. The heap can only be closed.
 */
public final class HeapCorruptedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  HeapCorruptedException(String message, Throwable cause) {
    super(message, cause);
  }
}
