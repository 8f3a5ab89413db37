package dev.gharial.runtime.telemetry;

import jdk.jfr.FlightRecorder;
import jdk.jfr.FlightRecorderListener;

/**
 * Sends a heap's events to the JVM's flight recorder. Nothing of the recorder's machinery is loaded
 * until it has been started, at launch or later, and a JVM without it works too.
 */
public final class FlightEvents {
  private FlightEvents() {}

  /** Follows a heap from whenever the recorder starts, and returns what stops waiting for that. */
  public static Runnable follow(Observers observers) {
    return ModuleLayer.boot().findModule("jdk.jfr").isPresent()
        ? Listener.add(observers)
        : () -> {};
  }

  private record Listener(Observers observers) implements FlightRecorderListener {
    static Runnable add(Observers observers) {
      Listener listener = new Listener(observers);
      FlightRecorder.addListener(listener);
      return () -> FlightRecorder.removeListener(listener);
    }

    @Override
    public void recorderInitialized(FlightRecorder recorder) {
      observers.add(new FlightObserver());
    }
  }
}
