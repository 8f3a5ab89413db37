package dev.gharial.runtime.plan;

import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Usage;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.options.ReportFlags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.telemetry.CollectionRecord;
import dev.gharial.runtime.telemetry.Observer;
import dev.gharial.runtime.telemetry.Pause;

/** Times each copying collection, and tells the observers of it. */
final class CollectionLog {
  final CollectionRecord record = new CollectionRecord();

  /** The collections so far. It changes only in a pause. */
  long count;

  private final BlockAllocator blocks;
  private final Capability[] capabilities;
  private final Observer observer;
  private final boolean timesCpu;

  CollectionLog(
      Settings settings, BlockAllocator blocks, Capability[] capabilities, Observer observer) {
    this.blocks = blocks;
    this.capabilities = capabilities;
    this.observer = observer;
    timesCpu = ReportFlags.timesCpu(settings);
  }

  void begin(Pause kind, int level, int threads) {
    count++;
    record.kind = kind;
    record.generation = level - Spaces.AGED;
    record.threads = threads;
    observer.collectionBegan();
    record.startNanos = System.nanoTime();
    record.cpuNanos = cpuNanos();
  }

  void end(long liveBytes) {
    record.allocatedBytes = Capability.allocatedBytes(capabilities);
    record.liveBytes = liveBytes;
    record.heapBytes = blocks.footprintBytes();
    record.freeBytes = blocks.freeBytes();
    record.usedBytes = blocks.usedBytes();
    record.cpuNanos = cpuNanos() - record.cpuNanos;
    record.endNanos = System.nanoTime();
    observer.collected(record);
  }

  private long cpuNanos() {
    return !timesCpu ? 0 : record.threads > 1 ? Usage.processCpuNanos() : Usage.threadCpuNanos();
  }
}
