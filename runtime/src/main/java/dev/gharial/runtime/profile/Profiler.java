package dev.gharial.runtime.profile;

import dev.gharial.kernels.layout.CensusVisitor;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.options.ReportFlags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.tracing.Census;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The profile of one heap.
 *
 * <h2>Note: a census is a collection</h2>
 *
 * <p>No census walks the heap by itself. Under the copying collector it is a major collection, and
 * counts what that reaches. Under the non-moving collector it is a cycle: the young objects are
 * counted in the snapshot pause, and the old ones as they are marked. The marker passes over all
 * that is promoted since the snapshot, so nothing is counted twice, and the sample is of the moment
 * of the snapshot. See {@code ClosureTypeProfileTest}.
 *
 * <h2>What is counted</h2>
 *
 * <p>Bytes are those of the objects, without the unused ends of cells and blocks. Static objects
 * are left out, and a compact region counts as one object of the size of its contents. A census
 * that is under way when the heap closes is dropped.
 *
 * <p>The collectors give the same figures, except for the garbage that each keeps. The marker keeps
 * an indirection that it cuts out, or a dead old object that a dead young one refers to, for one
 * more cycle. The copying collector keeps a small pinned array while any in its block is alive.
 *
 * <p>A census runs on one thread and without the fast loops. Under {@code -hc} and {@code -hb} so
 * does all copying, the interpreter takes one step at a time, and a Java mutator checks kinds and
 * fields as {@code --checked} does.
 */
public final class Profiler implements Census, AutoCloseable {
  private static final double NANOS_PER_SECOND = 1e9;

  private final HpFile file;
  private final Breakdown breakdown;
  private final double interval;
  private final CensusVisitor copied = this::copied;
  private final CensusVisitor marked = (from, to, header) -> count(to);
  private final Map<Thread, Recorder> recorders = new WeakHashMap<>();

  /** Under the copying collector, the small pinned arrays of each block that they share. */
  private final Map<Long, List<Long>> sharedBlocks = new ConcurrentHashMap<>();

  /** The clock stands still during collections, so that a census does not bring on the next. */
  private long originNanos = System.nanoTime();

  private long stoppedNanos;
  private CensusTime censusTime = new CensusTime(0, originNanos);
  private volatile SampleSink copies = (time, bands) -> {};
  private volatile boolean counting;
  private volatile boolean copying;

  /**
   * Starts a profile of the kind that the settings ask for.
   *
   * @throws java.io.UncheckedIOException if the file cannot be written
   */
  public Profiler(Settings settings, Path path, String job) {
    interval = settings.get(ReportFlags.CENSUS_INTERVAL);
    file = new HpFile(path, job);
    breakdown =
        switch (settings.get(ReportFlags.HEAP_PROFILE)) {
          case COST_CENTRE -> new Charges();
          case BIOGRAPHY -> new Biographies();
          case CLOSURE_TYPE, NONE -> new ClosureTypes();
        };
  }

  /** Has each sample go to a sink as well as to the file. */
  public void copySamplesTo(SampleSink sink) {
    copies = sink;
  }

  /** The calling thread's recorder. */
  public synchronized Recorder recorder() {
    return recorders.computeIfAbsent(Thread.currentThread(), ignored -> new Recorder(breakdown));
  }

  @Override
  public void largeBorn(long address, boolean isTable) {
    recorder().born(address);
    if (isTable) {
      breakdown.born(address, Breakdown.SYSTEM);
    }
  }

  /** Notes the memory of a pinned array. */
  public void pinned(long address, long bytes) {
    if (bytes <= Geometry.MAX_SMALL_BYTES && (Spaces.of(address) & Spaces.IMMOVABLE) != 0) {
      sharedBlocks
          .computeIfAbsent(Geometry.blockOf(address), ignored -> new ArrayList<>())
          .add(address);
    }
  }

  @Override
  public boolean beginCollection() {
    stoppedNanos = System.nanoTime();
    return seconds(stoppedNanos) - censusTime.seconds() >= interval;
  }

  @Override
  public void endCollection() {
    originNanos += System.nanoTime() - stoppedNanos;
  }

  private double seconds(long nanos) {
    return (double) (nanos - originNanos) / NANOS_PER_SECOND;
  }

  @Override
  public void beginCensus(boolean byCopying) {
    copying = byCopying;
    censusTime = new CensusTime(seconds(stoppedNanos), stoppedNanos);
    breakdown.beginCensus();
    counting = true;
  }

  @Override
  public void endCensus() {
    if (counting) {
      counting = false;
      breakdown.endCensus(censusTime, this::publish);
    }
  }

  private void publish(CensusTime time, Map<String, Long> bands) {
    file.sample(time.seconds(), bands);
    copies.sample(time, bands);
  }

  @Override
  public @Nullable CensusVisitor copyVisitor() {
    return breakdown.followsObjects() || isCopyingCensus() ? copied : null;
  }

  @Override
  public @Nullable CensusVisitor markVisitor() {
    return counting ? marked : null;
  }

  private boolean isCopyingCensus() {
    return counting && copying;
  }

  private void copied(long from, long to, long header) {
    if (from != to) {
      breakdown.moved(from, to, header);
    }
    if (!isCopyingCensus()) {
      return;
    }
    List<Long> sharing = Header.is(header, ClosureType.PINNED_BYTES) ? sharedBlocks.get(to) : null;
    if (sharing == null) {
      count(to);
    } else {
      sharing.forEach(this::count);
    }
  }

  @Override
  public void count(long address) {
    // Pairs with the release of a thunk's new header.
    long header = Memory.loadAcquire(address);
    // Static objects are not part of the heap.
    if ((header & Header.FIXED) == 0) {
      long contents = Header.is(header, ClosureType.COMPACT) ? RegionChunks.usedBytes(address) : 0;
      breakdown.count(address, header, Closures.sizeBytes(address, header) + contents);
    }
  }

  @Override
  public void freed(long start, long bytes) {
    sharedBlocks.remove(start);
    breakdown.died(start, bytes, isCopyingCensus());
  }

  @Override
  public boolean recordsDeaths() {
    return breakdown.followsLives();
  }

  @Override
  public void swept(long address) {
    breakdown.died(address, Geometry.MIN_OBJECT_BYTES, counting);
  }

  /** Ends the file, once the heap has closed. A census that is still under way is left out. */
  @Override
  public void close() {
    double end = seconds(System.nanoTime());
    try (file) {
      breakdown.close(this::publish);
      file.sample(end, Map.of());
    }
  }
}
