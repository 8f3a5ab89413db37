package dev.gharial.lab.stress;

import java.util.concurrent.CancellationException;

/** Lets the mutators of a program take its steps strictly in order. */
final class Turns {
  private int next;
  private boolean cancelled;

  /** Waits until every earlier step has been taken. */
  synchronized void await(int position) {
    try {
      while (next != position && !cancelled) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      cancelled = true;
    }
    if (cancelled) {
      throw new CancellationException();
    }
  }

  synchronized void passTo(int position) {
    next = position;
    notifyAll();
  }

  /** Ends every wait, after a failure. */
  synchronized void cancel() {
    cancelled = true;
    notifyAll();
  }
}
