package dev.gharial.lab.workloads;

import dev.gharial.runtime.Mutator;

/** Keeps the latest messages of a stream in a ring, so that every message dies old. */
final class Window extends Workload {
  static final int MESSAGE_BYTES = 1024;
  private static final int LAPS = 5;

  Window() {
    super("window", /* defaultSize= */ 200_000, /* maxSize= */ 100_000_000);
  }

  @Override
  public long run(Mutator mutator, int size, long seed, Runnable afterOperation) {
    int ring = mutator.push(mutator.newArray(size, Mutator.NULL));
    for (int i = 0; i < LAPS * size; i++) {
      store(mutator, ring, i % size, (byte) i);
      afterOperation.run();
    }
    long checksum = 0;
    byte[] message = new byte[MESSAGE_BYTES];
    for (int slot = 0; slot < size; slot++) {
      checksum = Workloads.fold(checksum, sum(mutator, ring, slot, message));
    }
    mutator.popTo(ring);
    return checksum;
  }

  private static void store(Mutator mutator, int ring, int slot, byte content) {
    long message = mutator.newBytes(MESSAGE_BYTES, content);
    mutator.setElement(mutator.getRoot(ring), slot, message);
  }

  private static int sum(Mutator mutator, int ring, int slot, byte[] message) {
    mutator.safepoint();
    mutator.readBytes(
        mutator.getElement(mutator.getRoot(ring), slot), 0, message, 0, MESSAGE_BYTES);
    int sum = 0;
    for (byte value : message) {
      sum += Byte.toUnsignedInt(value);
    }
    return sum;
  }
}
