package dev.gharial.runtime.eventlog;

import dev.gharial.runtime.telemetry.SparkFate;
import java.util.Set;

/** What the threads and sparks of one capability do. With the log off, each call is one test. */
public final class CapabilityEvents {
  static final CapabilityEvents OFF =
      new CapabilityEvents(Lane.NOWHERE, Lane.NO_CAPABILITY, Set.of(), new SparkThreads(0));

  private static final int NO_THREAD = 0;

  private final Lane lane;
  private final int index;
  private final SparkThreads sparkThreads;
  private final boolean logsThreads;
  private final boolean logsUser;
  private final boolean logsEachSpark;
  private final boolean logsSparkCounters;

  /** The rest is guarded by the lane's lock. */
  private int running = NO_THREAD;

  private int blackholeOwner;
  private int poolOfNextThread = SparkThreads.NONE;
  private final long[] sparks = new long[SparkFate.values().length];

  /** How many sparks have been taken from this capability's pool to be run, by any capability. */
  private long sparksGiven;

  CapabilityEvents(Lane lane, int index, Set<EventClass> classes, SparkThreads sparkThreads) {
    this.sparkThreads = sparkThreads;
    this.lane = lane;
    this.index = index;
    logsThreads = classes.contains(EventClass.SCHEDULER);
    logsUser = classes.contains(EventClass.USER);
    logsEachSpark = classes.contains(EventClass.EACH_SPARK);
    logsSparkCounters = classes.contains(EventClass.SPARK_COUNTERS);
  }

  /** Call it before another capability can run the thread. */
  public void threadCreated(long thread) {
    if (logsThreads) {
      synchronized (lane) {
        lane.begin(EventType.CREATE_THREAD).putInt((int) thread);
        if (poolOfNextThread != SparkThreads.NONE) {
          if (logsEachSpark) {
            sparkThreads.add((int) thread, poolOfNextThread);
          }
          poolOfNextThread = SparkThreads.NONE;
          lane.begin(EventType.CREATE_SPARK_THREAD).putInt((int) thread);
        }
      }
    }
  }

  public void threadRuns(long thread) {
    if (logsThreads) {
      synchronized (lane) {
        running = (int) thread;
        lane.begin(EventType.RUN_THREAD).putInt(running);
        if (logsEachSpark) {
          postSparkTaken(sparkThreads.remove(running));
        }
      }
    }
  }

  /** Names the owner of the black hole that the running thread is about to block on. */
  public void threadWillWaitFor(long owner) {
    if (logsThreads) {
      synchronized (lane) {
        blackholeOwner = (int) owner;
      }
    }
  }

  /** Stops the running thread, if there is one. Call it before another capability can run that. */
  public void threadStops(StopStatus status) {
    if (logsThreads) {
      synchronized (lane) {
        postStop(status, System.nanoTime());
        running = NO_THREAD;
      }
    }
  }

  private void postStop(StopStatus status, long nanos) {
    if (running != NO_THREAD) {
      lane.begin(EventType.STOP_THREAD, nanos)
          .putInt(running)
          .putShort(status.code)
          .putInt(status == StopStatus.ON_BLACKHOLE ? blackholeOwner : NO_THREAD);
    }
  }

  public void threadWoken(long thread) {
    if (logsThreads) {
      synchronized (lane) {
        lane.begin(EventType.WAKE_THREAD).putInt((int) thread).putShort((short) index);
      }
    }
  }

  public void threadLabelled(long thread, String label) {
    if (logsThreads) {
      lane.post(EventType.THREAD_LABEL, (int) thread, label);
    }
  }

  public void message(String text) {
    if (logsUser) {
      lane.post(EventType.USER_MESSAGE, text);
    }
  }

  public void marker(String text) {
    if (logsUser) {
      lane.post(EventType.USER_MARKER, text);
    }
  }

  /** Says what became of a spark of this capability's pool, unless that is {@link #sparkTaken}. */
  public void spark(SparkFate fate) {
    if (logsEachSpark || logsSparkCounters) {
      synchronized (lane) {
        sparks[fate.ordinal()]++;
        if (logsEachSpark) {
          lane.begin(typeOf(fate));
        }
      }
    }
  }

  private static EventType typeOf(SparkFate fate) {
    return switch (fate) {
      case CREATED -> EventType.SPARK_CREATE;
      case DUD -> EventType.SPARK_DUD;
      case OVERFLOWED -> EventType.SPARK_OVERFLOW;
      case CONVERTED -> EventType.SPARK_RUN;
      case COLLECTED -> EventType.SPARK_GC;
      case FIZZLED -> EventType.SPARK_FIZZLE;
    };
  }

  /** Says that this capability took a spark from a pool, and is about to make a thread for it. */
  public void sparkTaken(CapabilityEvents owner) {
    if (!logsThreads && !logsEachSpark && !logsSparkCounters) {
      return;
    }
    synchronized (owner.lane) {
      owner.sparksGiven++;
    }
    synchronized (lane) {
      sparks[SparkFate.CONVERTED.ordinal()]++;
      if (logsThreads) {
        poolOfNextThread = owner.index;
      } else if (logsEachSpark) {
        postSparkTaken(owner.index);
      }
    }
  }

  private void postSparkTaken(int pool) {
    if (pool == index) {
      lane.begin(EventType.SPARK_RUN);
    } else if (pool != SparkThreads.NONE) {
      lane.begin(EventType.SPARK_STEAL).putShort((short) pool);
    }
  }

  void postSparkCounters() {
    if (logsSparkCounters) {
      synchronized (lane) {
        long gone = sparksGiven + count(SparkFate.COLLECTED) + count(SparkFate.FIZZLED);
        lane.begin(EventType.SPARK_COUNTERS)
            .putLong(count(SparkFate.CREATED))
            .putLong(count(SparkFate.DUD))
            .putLong(count(SparkFate.OVERFLOWED))
            .putLong(count(SparkFate.CONVERTED))
            .putLong(count(SparkFate.COLLECTED))
            .putLong(count(SparkFate.FIZZLED))
            // A thief may report a spark before its owner has.
            .putLong(Math.max(count(SparkFate.CREATED) - gone, 0));
      }
    }
  }

  private long count(SparkFate fate) {
    return sparks[fate.ordinal()];
  }

  /** Shows the running thread as stopped from the start of a collection until {@link #resume}. */
  void suspend(long startNanos) {
    synchronized (lane) {
      postStop(StopStatus.HEAP_OVERFLOW, startNanos);
    }
  }

  void resume() {
    synchronized (lane) {
      if (running != NO_THREAD) {
        lane.begin(EventType.RUN_THREAD).putInt(running);
      }
    }
  }
}
