package dev.gharial.runtime.eventlog;

import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.ReportFlags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.plan.ConcurrentCycles;
import dev.gharial.runtime.profile.Profiler;
import dev.gharial.runtime.telemetry.CollectionRecord;
import dev.gharial.runtime.telemetry.Observer;
import dev.gharial.runtime.telemetry.Observers;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The event log of one heap. All methods are thread-safe.
 *
 * <p>Logging allocates nothing on the Java heap, except for the text of a lazy program's message
 * and the samples of a profile. A collection, mark or sweep is logged when it ends, so one that is
 * under way is missing from the log of a killed process. If a write fails, the log ends with its
 * last whole block, one line on standard error says why, and closing throws.
 */
public final class EventLog implements AutoCloseable {
  /** The log of a heap that keeps none. */
  public static final EventLog OFF =
      new EventLog(new CapabilityEvents[0], CapabilityEvents.OFF, () -> {});

  private final CapabilityEvents[] capabilities;
  private final CapabilityEvents shared;
  private final Runnable ending;

  private EventLog(CapabilityEvents[] capabilities, CapabilityEvents shared, Runnable ending) {
    this.capabilities = capabilities;
    this.shared = shared;
    this.ending = ending;
  }

  /**
   * Starts the log of a heap that is not yet open.
   *
   * @param profiler has its samples logged whatever the classes, and must close before the log
   * @param file is closed with the log
   * @param complaints receives a sentence if the log turns out to be incomplete
   * @throws IOException if the header cannot be written
   */
  public static EventLog begin(
      Settings settings,
      Observers observers,
      Capability[] mutators,
      ConcurrentCycles cycles,
      @Nullable Profiler profiler,
      String program,
      Set<EventClass> classes,
      OutputStream file,
      Consumer<String> complaints)
      throws IOException {
    int count = settings.get(Flags.CAPABILITIES);
    boolean exactCensus = settings.get(ReportFlags.EXACT_CENSUS);
    long flushNanos = (long) Math.ceil(settings.get(ReportFlags.FLUSH_INTERVAL) * 1e9);
    BlockWriter writer =
        new BlockWriter(file, EventType.declared(exactCensus), count, flushNanos, complaints);
    Lane lane = writer.sharedLane();
    List<String> arguments = new ArrayList<>(List.of(program, "+RTS"));
    arguments.addAll(settings.flags());
    Capsets.create(lane, count, "Gharial rts_thr_l", arguments);
    SparkThreads sparkThreads = new SparkThreads(count);
    CapabilityEvents[] capabilities = new CapabilityEvents[count];
    Arrays.setAll(
        capabilities, i -> new CapabilityEvents(writer.lane(i), i, classes, sparkThreads));
    CollectorEvents collector = new CollectorEvents(writer, count, cycles::markedObjects);
    boolean logsCollector = classes.contains(EventClass.COLLECTOR);

    // Of events at one time, readers keep the order: a thread stops before its collection starts.
    observers.add(new Suspending(capabilities));
    if (logsCollector) {
      collector.postSettings(settings);
      observers.add(collector);
      Arrays.stream(mutators)
          .forEach(each -> each.updates.onFlush(() -> collector.flushed(each.index)));
    }
    observers.add(new Resuming(capabilities));
    if (classes.contains(EventClass.CENSUS)) {
      SizeClasses sizes = settings.get(Flags.SIZE_CLASSES);
      cycles
          .sweepCounts()
          .ifPresent(counts -> observers.add(new SegmentCensus(lane, sizes, counts, exactCensus)));
    }
    if (profiler != null) {
      profiler.copySamplesTo(ProfileEvents.begin(lane, settings, program));
    }
    lane.flush();
    return new EventLog(
        capabilities,
        new CapabilityEvents(lane, Lane.NO_CAPABILITY, classes, sparkThreads),
        () -> {
          Arrays.stream(capabilities).forEach(CapabilityEvents::postSparkCounters);
          if (logsCollector) {
            collector.postAllocated(Capability.allocatedBytes(mutators));
          }
          Capsets.delete(lane, count);
          writer.close();
        });
  }

  private record Suspending(CapabilityEvents[] capabilities) implements Observer {
    @Override
    public void collected(CollectionRecord collection) {
      for (CapabilityEvents each : capabilities) {
        each.suspend(collection.startNanos);
      }
    }
  }

  private record Resuming(CapabilityEvents[] capabilities) implements Observer {
    @Override
    public void collected(CollectionRecord collection) {
      for (CapabilityEvents each : capabilities) {
        each.postSparkCounters();
        each.resume();
      }
    }
  }

  /** Where one worker of the lazy machine reports. */
  public CapabilityEvents capability(int index) {
    return capabilities.length == 0 ? shared : capabilities[index];
  }

  /** Where messages and markers go that belong to no capability. */
  public CapabilityEvents shared() {
    return shared;
  }

  /** Ends the log, once its heap has closed, and waits until all of it is in the file. */
  @Override
  public void close() {
    ending.run();
  }
}
