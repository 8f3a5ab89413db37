package dev.gharial.lab.process;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * While it is open, a signal asks the command to end, and Ctrl-C after that ends the process.
 *
 * <p>A shutdown hook cannot tell the signals apart, see a second one, or let a program carry on. So
 * this class alone uses {@code sun.misc.Signal}, by reflection, since the compiler's warning about
 * it cannot be suppressed. Where the JVM lacks or refuses it, signals end the process as usual.
 */
public final class Signals implements AutoCloseable {
  /** A signal that ends a process. */
  public enum Signal {
    HUP(1),
    INT(2),
    TERM(15);

    /** The exit status by which a shell knows it. */
    public final int status;

    Signal(int number) {
      status = 128 + number;
    }
  }

  /** How long a command that must end may take. It may be stuck on a pipe that nobody reads. */
  private static final Duration GRACE = Duration.ofSeconds(10);

  private final Predicate<Signal> listener;
  private final Map<Signal, Object> previous = new EnumMap<>(Signal.class);
  private final CountDownLatch closed = new CountDownLatch(1);
  private volatile @Nullable Signal received;

  /**
   * Takes over the signals that the process does not ignore.
   *
   * @param listener asks the command to end, and returns false if it may decline
   */
  public Signals(Predicate<Signal> listener) {
    this.listener = listener;
    for (Signal signal : Signal.values()) {
      try {
        previous.put(signal, install(signal, handler(() -> receive(signal))));
      } catch (ReflectiveOperationException ignored) {
        // The JVM keeps this signal, as it does under -Xrs.
      }
    }
  }

  /** The latest signal, if there was one. */
  public @Nullable Signal received() {
    return received;
  }

  /** Runs on a new thread for each signal. */
  private void receive(Signal signal) {
    boolean again;
    synchronized (this) {
      again = signal == Signal.INT && received != null;
      received = signal;
    }
    if (again || (listener.test(signal) && !closesInTime())) {
      System.exit(signal.status);
    }
  }

  private boolean closesInTime() {
    try {
      return closed.await(GRACE.toSeconds(), TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      return false;
    }
  }

  private static Object handler(Runnable action) throws ReflectiveOperationException {
    MethodHandle run =
        MethodHandles.publicLookup()
            .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
            .bindTo(action);
    return MethodHandleProxies.asInterfaceInstance(
        Class.forName("sun.misc.SignalHandler"), MethodHandles.dropArguments(run, 0, Object.class));
  }

  /** Returns the handler that it replaces. */
  private static Object install(Signal signal, Object handler) throws ReflectiveOperationException {
    Class<?> type = Class.forName("sun.misc.Signal");
    return type.getMethod("handle", type, Class.forName("sun.misc.SignalHandler"))
        .invoke(null, type.getConstructor(String.class).newInstance(signal.name()), handler);
  }

  @Override
  public void close() {
    closed.countDown();
    try {
      for (Map.Entry<Signal, Object> each : previous.entrySet()) {
        install(each.getKey(), each.getValue());
      }
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("cannot restore the handlers of signals", e);
    }
  }
}
