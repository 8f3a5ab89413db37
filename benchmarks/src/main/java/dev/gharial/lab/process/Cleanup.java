package dev.gharial.lab.process;

import java.util.concurrent.locks.LockSupport;

/** Runs an action once: at {@link #finish}, or if the JVM is told to stop first. */
public final class Cleanup {
  private boolean done;
  private final Runnable action;
  private final Thread hook = new Thread(this::runOnce, "gharial-cleanup");

  public Cleanup(Runnable action) {
    this.action = action;
    try {
      Runtime.getRuntime().addShutdownHook(hook);
    } catch (IllegalStateException stopping) {
      action.run();
      awaitHalt();
    }
  }

  public void finish() {
    runOnce();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException stopping) {
      awaitHalt();
    }
  }

  private synchronized void runOnce() {
    if (!done) {
      done = true;
      action.run();
    }
  }

  /** Going on would report the killed step as a failure, and start the next one. */
  private static void awaitHalt() {
    while (true) {
      LockSupport.park();
    }
  }
}
