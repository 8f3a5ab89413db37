package dev.gharial.races;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;

/**
 * Fixtures that hold native memory. jcstress makes millions of states and closes none, so a state
 * takes its fixture from here, and its arbiter gives it back.
 */
public final class Pool<T> {
  private final Queue<T> idle = new ConcurrentLinkedQueue<>();
  private final Supplier<T> maker;

  public Pool(Supplier<T> maker) {
    this.maker = maker;
  }

  public T take() {
    T fixture = idle.poll();
    return fixture != null ? fixture : maker.get();
  }

  public void give(T fixture) {
    idle.add(fixture);
  }
}
