package dev.gharial.runtime.profile;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * {@code -hb}: a band for each stage of life. Censuses are numbered from 0, and era {@code n} is
 * the time that leads up to census {@code n}.
 *
 * <pre>
 *    born      first use       last use       dead
 *     |--- LAG ---|----- USE -----|--- DRAG ---|
 *     |----------------- VOID -----------------|
 * </pre>
 *
 * <h2>Note: a life is told when it ends</h2>
 *
 * <p>A census cannot know whether an object will be used again, so it only notes those that it
 * meets for the first time. A death adds the object to its band in every census since. That needs
 * nothing from the object itself, which may have been overwritten by then.
 *
 * <p>Each granule has two words, so that the marker and the mutators never write the same one:
 *
 * <pre>
 *  uses, by mutators:    | first era + 1 (32) | last era + 1 (32) |       0 if never used
 *  life, by collectors:  | inherent (1) | first census (27) | words (36) |  0 if never counted
 * </pre>
 *
 * <p>The life moves with its object and is cleared by its death, so it is 0 in all free memory.
 *
 * <h2>What counts as a use</h2>
 *
 * <p>In a lazy program, a use is entering or updating a thunk, applying a function, matching a
 * constructor, reading a number, or giving an object to a primitive that evaluates it. In Java it
 * is reading or writing an object's contents, or asking for its length, shape or number.
 * Initialising is not a use. An object is still in use at the first census after its last use.
 *
 * <p>Threads, stacks, {@code MVar}s, {@code TVar}s and their queues and logs, weak and foreign
 * pointers, stable names, pinned arrays, regions and the pages of handles are inherently in use.
 * Unlike in GHC, unpinned arrays and variables have biographies.
 */
final class Biographies implements Breakdown {
  private enum Stage {
    VOID,
    LAG,
    USE,
    INHERENT_USE,
    DRAG
  }

  private static final long INHERENT = Long.MIN_VALUE;
  private static final long ERA_MASK = 0xffff_ffffL;
  private static final int CENSUS_SHIFT = 36;
  private static final long WORDS_MASK = (1L << CENSUS_SHIFT) - 1;

  /** The uses of a table of the runtime's own, which no mutator reports. */
  private static final long ALWAYS = -1;

  private final SideTable table = new SideTable(0);

  /** For each stage, by how much it differs in each census from the one before. */
  private final List<Tally> changes = Stream.of(Stage.values()).map(stage -> new Tally()).toList();

  private final List<CensusTime> times = new ArrayList<>();

  /** How many censuses have begun. Written while the mutators are stopped and no cycle runs. */
  private int era;

  private static long uses(long address) {
    return address & -Geometry.MIN_OBJECT_BYTES;
  }

  private static long life(long address) {
    return uses(address) + WORD_BYTES;
  }

  @Override
  public boolean followsLives() {
    return true;
  }

  @Override
  public void born(long address, int centre) {
    table.setLong(uses(address), centre == SYSTEM ? ALWAYS : 0);
  }

  @Override
  public void used(long address) {
    long first = table.getLong(uses(address)) >>> Integer.SIZE;
    long now = era + 1L;
    table.setLong(uses(address), (first == 0 ? now : first) << Integer.SIZE | now);
  }

  @Override
  public void moved(long from, long to, long header) {
    table.setLong(uses(to), table.getLong(uses(from)));
    table.setLong(life(to), table.getLong(life(from)));
    table.setLong(life(from), 0);
  }

  @Override
  public void beginCensus() {
    era++;
  }

  /** An object that has changed its size, as a thunk does when it is entered, begins a new life. */
  @Override
  public void count(long address, long header, long bytes) {
    long words = bytes / WORD_BYTES;
    if ((table.getLong(life(address)) & WORDS_MASK) != words) {
      int census = era - 1;
      tell(address, census);
      boolean inherent =
          Header.type(header).isInherentlyUsed() || table.getLong(uses(address)) == ALWAYS;
      table.setLong(
          life(address), (inherent ? INHERENT : 0) | (long) census << CENSUS_SHIFT | words);
    }
  }

  @Override
  public void died(long start, long bytes, boolean byCensus) {
    for (long address = start; address < start + bytes; address += Geometry.MIN_OBJECT_BYTES) {
      tell(address, byCensus ? era - 1 : era);
    }
  }

  /** Ends the life at an address, if there is one. Census {@code end} is the first without it. */
  private void tell(long address, int end) {
    long life = table.getLong(life(address));
    if (life != 0) {
      table.setLong(life(address), 0);
      addLife(life, table.getLong(uses(address)), end);
    }
  }

  private synchronized void addLife(long life, long uses, int end) {
    int first = (int) ((life & ~INHERENT) >>> CENSUS_SHIFT);
    long bytes = (life & WORDS_MASK) * WORD_BYTES;
    if (first >= end) {
      return;
    }
    if ((life & INHERENT) != 0) {
      add(Stage.INHERENT_USE, first, end, bytes);
    } else if (uses == 0) {
      add(Stage.VOID, first, end, bytes);
    } else {
      int inUse = Math.clamp((uses >>> Integer.SIZE) - 1, first, end);
      int dragging = Math.clamp(uses & ERA_MASK, inUse, end);
      add(Stage.LAG, first, inUse, bytes);
      add(Stage.USE, inUse, dragging, bytes);
      add(Stage.DRAG, dragging, end, bytes);
    }
  }

  private void add(Stage stage, int first, int end, long bytes) {
    changes.get(stage.ordinal()).add(first, bytes);
    changes.get(stage.ordinal()).add(end, -bytes);
  }

  @Override
  public synchronized void endCensus(CensusTime time, SampleSink sink) {
    times.add(time);
  }

  @Override
  public synchronized void close(SampleSink sink) {
    try (table) {
      table.forEachMegablock(start -> died(start, Geometry.MEGABLOCK_BYTES, false));
    }
    Map<String, Long> bands = new LinkedHashMap<>();
    for (int census = 0; census < times.size(); census++) {
      for (Stage stage : Stage.values()) {
        bands.merge(stage.name(), changes.get(stage.ordinal()).get(census), Long::sum);
      }
      sink.sample(times.get(census), bands);
    }
  }
}
