package dev.gharial.runtime.storage;

import dev.gharial.runtime.blocks.Pager;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.telemetry.Observer;
import dev.gharial.runtime.threads.Daemon;

/** A heap's pager, and the thread that it runs on. */
final class Paging implements Observer, AutoCloseable {
  final Pager pager;

  private final Daemon thread;
  private final long reserveBytes;

  Paging(Storage storage) {
    pager = new Pager(storage.blocks, storage.policy.limitBytes());
    thread = new Daemon("pager", pager::step, storage.cycles::fail);
    // Enough for a collection in which the nurseries and what was aged all survive.
    reserveBytes =
        storage.settings.get(Flags.PREFAULT) ? 2 * storage.policy.allNurseriesBytes() : 0;
  }

  /** Faults in the reserve, and the nurseries that are about to be allocated. */
  void fill() {
    pager.setReserve(reserveBytes + reserveBytes / 2);
    pager.fill();
    pager.setReserve(reserveBytes);
  }

  void open() {
    thread.start();
  }

  /** Wakes the thread if the pause that is ending has left it work. */
  void afterPause() {
    if (pager.hasWork()) {
      thread.wake();
    }
  }

  /** Hears that a major collection which the program asked for has ended. */
  void afterRequestedCollection() {
    thread.wake();
  }

  @Override
  public void close() {
    thread.close();
  }
}
