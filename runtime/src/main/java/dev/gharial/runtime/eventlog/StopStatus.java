package dev.gharial.runtime.eventlog;

/** Why a thread stopped running, with GHC's code for it. */
public enum StopStatus {
  HEAP_OVERFLOW(1),
  YIELDING(3),
  FINISHED(5),
  ON_MVAR(7),
  ON_BLACKHOLE(8),
  ON_DELAY(11),
  ON_STM(12),
  ON_THROW(16);

  final short code;

  StopStatus(int code) {
    this.code = (short) code;
  }
}
