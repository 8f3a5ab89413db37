package dev.gharial.runtime.blocks;

import dev.gharial.kernels.memory.Reservation;

/** The heap's limit, or the process's range of addresses, has no room for a group. */
public final class OutOfBlocksException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final long refusedBytes;

  private OutOfBlocksException(String message, long refusedBytes) {
    super(message, null, false, refusedBytes == 0);
    this.refusedBytes = refusedBytes;
  }

  static OutOfBlocksException noAddresses(long bytes) {
    return new OutOfBlocksException(
        "the process's address range has no room for "
            + bytes
            + " more bytes; "
            + Reservation.remedy(),
        0);
  }

  static OutOfBlocksException refused(long bytes) {
    return new OutOfBlocksException("the heap's limit has no room for a group", bytes);
  }

  /** The size of the group that the limit refused, or 0 if addresses ran out. */
  public long refusedBytes() {
    return refusedBytes;
  }
}
