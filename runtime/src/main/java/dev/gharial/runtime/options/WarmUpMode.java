package dev.gharial.runtime.options;

/** When the collector is run on a scratch heap, so that the JVM compiles it. */
public enum WarmUpMode {
  /** Before the heap opens. */
  ON,
  /** On another thread, once the heap has opened. */
  BACKGROUND,
  OFF
}
