package dev.gharial.kernels.sweep;

import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.KernelVariant;
import dev.gharial.kernels.memory.Needs;

/** The variants of the sweep, which frees a segment's dead cells by clearing their marks. */
public enum Sweep implements KernelVariant {
  SCALAR(ScalarSweep::sweep, Needs.NOTHING),
  WORD(WordSweep::sweep, Needs.NOTHING),
  // A method reference would load the class, and with it the module.
  VECTOR(
      (bitmap, segment, cellBytes, epoch) -> VectorSweep.sweep(bitmap, segment, epoch),
      Needs.VECTORS);

  @FunctionalInterface
  private interface Kernel {
    int sweep(MarkBitmap bitmap, long segment, int cellBytes, int epoch);
  }

  @SuppressWarnings("ImmutableEnumChecker")
  private final Kernel kernel;

  private final Needs needs;

  Sweep(Kernel kernel, Needs needs) {
    this.kernel = kernel;
    this.needs = needs;
  }

  @Override
  public Needs needs() {
    return needs;
  }

  /** Clears every mark of a segment but those of {@code epoch}, and returns how many stay. */
  public int sweep(MarkBitmap bitmap, long segment, int cellBytes, int epoch) {
    return kernel.sweep(bitmap, segment, cellBytes, epoch);
  }
}
