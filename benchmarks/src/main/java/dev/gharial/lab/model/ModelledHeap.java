package dev.gharial.lab.model;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.Statistics;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A heap for one random program, and the checks at that program's end. */
public final class ModelledHeap implements AutoCloseable {
  final Heap heap;
  final List<String> flags;
  final boolean holdsFinalizers;

  /** Where several mutators leave their graphs. A lone one needs none. */
  private @Nullable Exchange exchange;

  /** What was alive in the end. */
  private Model survivors = new Model();

  /**
   * Opens a heap.
   *
   * @param holdsFinalizers whether finalizers run only while a mutator waits for them
   */
  public ModelledHeap(HeapOptions options, boolean holdsFinalizers) {
    this.holdsFinalizers = holdsFinalizers;
    flags = options.flags();
    heap = Heap.open(options);
  }

  /** Gets ready for this many mutators, before any joins. */
  public void expect(int mutators) {
    if (mutators > 1) {
      try (Actor actor = new Actor(this, null)) {
        exchange = new Exchange(actor, mutators);
      }
    }
  }

  /** Attaches the calling thread, and gives it a graph. */
  public Actor join() {
    Actor actor = new Actor(this, exchange);
    try {
      actor.takeGraph();
      return actor;
    } catch (RuntimeException e) {
      actor.close();
      throw e;
    }
  }

  /** Checks the graph of an actor that has done its last step. */
  public void leave(Actor actor) {
    Comparison.requireSameGraph(actor);
    if (exchange == null) {
      Reclamation.collectAndCheck(actor);
      survivors = actor.model;
    } else {
      exchange.leave(actor);
    }
  }

  /** Checks all the graphs together, once every actor has left, and then what closing does. */
  public void finish() {
    Exchange shared = exchange;
    if (shared != null) {
      exchange = null;
      try (Actor actor = new Actor(this, null)) {
        shared.gather(actor);
        leave(actor);
      }
    }
    heap.close();
    Weaks.requireReleasedByClosing(survivors, !flags.contains("-Iauto") && !flags.contains("-I0"));
  }

  public Statistics statistics() {
    return heap.statistics();
  }

  @Override
  public void close() {
    heap.close();
    Weaks.forgetForeignPointers();
  }
}
