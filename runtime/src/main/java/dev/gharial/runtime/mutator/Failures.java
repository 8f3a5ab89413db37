package dev.gharial.runtime.mutator;

/** Makes the public exceptions, which the inner packages cannot name. */
public interface Failures {
  RuntimeException exhausted(String message);

  RuntimeException corrupted(String message, Throwable cause);
}
