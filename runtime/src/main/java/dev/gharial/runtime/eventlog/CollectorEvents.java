package dev.gharial.runtime.eventlog;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.telemetry.CollectionRecord;
import dev.gharial.runtime.telemetry.Observer;
import dev.gharial.runtime.telemetry.Residency;
import dev.gharial.runtime.telemetry.Span;
import java.util.function.LongSupplier;

/**
 * The events of class {@code g}. Every capability starts and ends each collection, and the first
 * carries the figures.
 *
 * <p>ThreadScope's summary counts a collection only if the end of the stop and then the statistics
 * come after every capability's start and before any capability's end. Readers sort by time, and
 * keep no order between capabilities, so those two events are dated just before the end.
 *
 * <p>The end of a concurrent mark counts the objects marked since the one before in its cycle, and
 * leaves out what the last synchronisation marks. Slop is what the latest major collection found.
 * Java finalizers have a capability that the log does not show, and its flushes carry the number
 * {@code -N}.
 */
final class CollectorEvents implements Observer {
  private final BlockWriter writer;
  private final int capabilities;
  private final Lane first;
  private final Lane shared;
  private final LongSupplier markedObjects;

  /** The marks of this cycle that earlier events gave. Guarded by the lock of the shared lane. */
  private long reportedObjects;

  /** What the latest major collection found. Guarded by the lock of the first lane. */
  private long slopBytes;

  /** The megablocks given back that earlier events gave. Guarded by the lock of the first lane. */
  private long reportedMegablocks;

  CollectorEvents(BlockWriter writer, int capabilities, LongSupplier markedObjects) {
    this.markedObjects = markedObjects;
    this.writer = writer;
    this.capabilities = capabilities;
    first = writer.lane(0);
    shared = writer.sharedLane();
  }

  void postSettings(Settings settings) {
    synchronized (shared) {
      shared
          .begin(EventType.HEAP_INFO)
          .putInt(Capsets.PROCESS)
          .putShort(settings.get(Flags.GENERATIONS).shortValue())
          .putLong(settings.has(Flags.MAX_HEAP) ? settings.get(Flags.MAX_HEAP) : 0)
          .putLong(settings.get(Flags.NURSERY))
          .putLong(Geometry.MEGABLOCK_BYTES)
          .putLong(Geometry.BLOCK_BYTES);
    }
  }

  @Override
  public void collected(CollectionRecord collection) {
    long within = Math.max(collection.endNanos - 1, collection.startNanos + 1);
    postOnEveryCapability(EventType.GC_START, collection.startNanos);
    synchronized (first) {
      first.begin(EventType.GC_GLOBAL_SYNC, within);
      postStatistics(collection, within);
    }
    postOnEveryCapability(EventType.GC_END, within + 1);
    synchronized (first) {
      postAllocated(collection.allocatedBytes);
      first.begin(EventType.HEAP_SIZE).putInt(Capsets.PROCESS).putLong(collection.heapBytes);
      first.begin(EventType.BLOCKS_SIZE).putInt(Capsets.PROCESS).putLong(collection.usedBytes);
    }
  }

  private void postOnEveryCapability(EventType type, long nanos) {
    for (int i = 0; i < capabilities; i++) {
      Lane lane = writer.lane(i);
      synchronized (lane) {
        lane.begin(type, nanos);
      }
    }
  }

  private void postStatistics(CollectionRecord collection, long nanos) {
    boolean parallel = collection.threads > 1;
    first
        .begin(EventType.GC_STATISTICS, nanos)
        .putInt(Capsets.PROCESS)
        .putShort((short) collection.generation)
        .putLong(collection.copiedBytes)
        .putLong(slopBytes)
        .putLong(collection.freeBytes)
        .putInt(collection.threads)
        .putLong(parallel ? collection.mostCopiedBytes : 0)
        .putLong(parallel ? collection.copiedBytes : 0)
        .putLong(collection.balancedBytes());
  }

  void postAllocated(long bytes) {
    synchronized (first) {
      first.begin(EventType.HEAP_ALLOCATED).putInt(Capsets.PROCESS).putLong(bytes);
    }
  }

  @Override
  public void majorEnded(Residency residency) {
    synchronized (first) {
      slopBytes = residency.slopBytes;
      first.begin(EventType.HEAP_LIVE).putInt(Capsets.PROCESS).putLong(residency.liveBytes);
    }
  }

  @Override
  public void memoryReturned(long heldBytes, long totalReturnedBytes) {
    synchronized (first) {
      long kept = Math.ceilDiv(heldBytes, Geometry.MEGABLOCK_BYTES);
      long returned = totalReturnedBytes / Geometry.MEGABLOCK_BYTES - reportedMegablocks;
      if (returned > 0) {
        reportedMegablocks += returned;
        first
            .begin(EventType.MEMORY_RETURNED)
            .putInt(Capsets.PROCESS)
            .putInt((int) (kept + returned))
            .putInt((int) kept)
            .putInt((int) returned);
      }
    }
  }

  @Override
  public void spanEnded(Span span, long startNanos, long endNanos, long workNanos, long cpuNanos) {
    synchronized (shared) {
      switch (span) {
        case MARK -> {
          shared.begin(EventType.MARK_BEGIN, startNanos);
          long marked = markedObjects.getAsLong();
          shared.begin(EventType.MARK_END, endNanos).putInt((int) (marked - reportedObjects));
          reportedObjects = marked;
        }
        case SYNC -> {
          shared.begin(EventType.SYNC_BEGIN, startNanos);
          shared.begin(EventType.SYNC_END, endNanos);
        }
        case SWEEP -> {
          shared.begin(EventType.SWEEP_BEGIN, startNanos);
          shared.begin(EventType.SWEEP_END, endNanos);
          reportedObjects = 0;
        }
      }
    }
  }

  /** The finalizers' capability, which the log does not show, has the number after the last. */
  void flushed(int capability) {
    Lane lane = capability < capabilities ? writer.lane(capability) : shared;
    synchronized (lane) {
      lane.begin(EventType.FLUSH).putShort((short) capability);
    }
  }
}
