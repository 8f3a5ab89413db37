package dev.gharial.runtime;

import java.lang.management.ManagementFactory;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** The {@link HeapMXBean} of an open heap. */
record HeapBean(Heap heap, HeapOptions options) implements HeapMXBean {
  private static final AtomicInteger REGISTERED = new AtomicInteger();

  /** Registers a heap, and returns what takes it out again. */
  static Runnable register(Heap heap, HeapOptions options) {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    try {
      ObjectName name =
          new ObjectName(
              "dev.gharial:type=Heap,name="
                  + ObjectName.quote(options.program)
                  + ",id="
                  + REGISTERED.incrementAndGet());
      server.registerMBean(new HeapBean(heap, options), name);
      return () -> unregister(server, name);
    } catch (JMException e) {
      throw new IllegalStateException("--jmx could not register the heap: " + e.getMessage(), e);
    }
  }

  private static void unregister(MBeanServer server, ObjectName name) {
    try {
      if (server.isRegistered(name)) {
        server.unregisterMBean(name);
      }
    } catch (JMException e) {
      throw new IllegalStateException("--jmx could not unregister the heap: " + e.getMessage(), e);
    }
  }

  @Override
  public List<String> getFlags() {
    return options.flags();
  }

  @Override
  public long getAllocatedBytes() {
    return heap.statistics().allocatedBytes();
  }

  @Override
  public long getLiveBytes() {
    return heap.statistics().liveBytes();
  }

  @Override
  public long getHeapBytes() {
    return heap.statistics().heapBytes();
  }

  @Override
  public long getMinorCollections() {
    return heap.statistics().minorCollections();
  }

  @Override
  public long getMajorCollections() {
    return heap.statistics().majorCollections();
  }

  @Override
  public long getTotalPauseNanos() {
    return heap.statistics().totalPauseNanos();
  }

  @Override
  public long getMaxPauseNanos() {
    return heap.statistics().maxPauseNanos();
  }

  @Override
  public Map<String, Double> getFigures() {
    Map<String, Double> figures = new LinkedHashMap<>();
    heap.statistics().figures().forEach((key, value) -> figures.put(key, value.doubleValue()));
    return figures;
  }

  @Override
  public String summary() {
    return heap.statistics().summary();
  }
}
