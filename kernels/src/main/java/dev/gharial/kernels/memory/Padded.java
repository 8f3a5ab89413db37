package dev.gharial.kernels.memory;

/**
 * Puts a cache line in front of a subclass's fields, so that objects which different threads write
 * at every step do not share one when the JVM places them side by side.
 */
@SuppressWarnings("unused")
public abstract class Padded {
  private int gap;
  private long pad0;
  private long pad1;
  private long pad2;
  private long pad3;
  private long pad4;
  private long pad5;
  private long pad6;

  protected Padded() {}
}
