package dev.gharial.runtime.nonmoving;

import dev.gharial.kernels.layout.CandidateRememberedSet;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.WordStack;
import dev.gharial.runtime.blocks.GroupList;
import dev.gharial.runtime.tracing.Relocations;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;

/**
 * The segments that {@link Compaction} will empty, and for each, a list of what points into it.
 *
 * <p>They are chosen at the end of one cycle. In the next, the marker and the scavenger note every
 * old slot that points into one, and the write barrier treats such a pointer like one to a young
 * object, so that the scavenger comes to see it.
 *
 * <h2>Note: a noted slot stays a slot</h2>
 *
 * <p>A note is acted on long after it was made, and must never lead into a reused cell. So notes
 * whose holders the cycle finds dead are dropped before the sweep, and emptied segments are freed
 * only after the last step. A slot is mended only if it still points into its segment. See {@code
 * CompactionTest}.
 */
final class EvacuationCandidates implements Relocations {
  /** In the order in which they will go. */
  final GroupList queue = new GroupList();

  /**
   * A holder and its slot, as in {@link CandidateRememberedSet}, or a table's entry and the table's
   * ordinal.
   */
  final SegmentNotes notes;

  private final int level;
  private final CandidateRememberedSet own;
  private final LongConsumer[] tables = new LongConsumer[Table.values().length];

  /** Slots noted before marking ended, whose holders may be dead. */
  private final WordStack doubtful;

  private boolean noting;
  private boolean holdersAreLive;
  private int turns;

  EvacuationCandidates(ChunkSource chunks, int level) {
    this.level = level;
    notes = new SegmentNotes(chunks);
    own = new CandidateRememberedSet(chunks);
    doubtful = new WordStack(chunks);
  }

  /** Takes a swept segment that nothing has been allocated in, to be emptied in the next cycle. */
  void add(long segment) {
    Descriptors.setNotes(segment, 0);
    Descriptors.setCandidateSlots(segment, 0);
    Descriptors.setPopular(segment, false);
    Descriptors.setTurn(segment, ++turns);
    Spaces.setSegment(segment, Spaces.candidate(level));
    queue.add(segment);
  }

  synchronized void snapshot() {
    noting = !queue.isEmpty();
    holdersAreLive = false;
    turns = 0;
  }

  /**
   * Whether slots into candidates must be noted: from the snapshot of a cycle that compacts, to its
   * last step.
   */
  boolean isNoting() {
    return noting;
  }

  /** Returns whether the last candidate has gone. */
  boolean stopNotingIfEmpty() {
    noting = !queue.isEmpty();
    return !noting;
  }

  /** Takes over what a thread has noted. */
  synchronized void accept(CandidateRememberedSet candidateSlots) {
    WordStack entries = candidateSlots.entries();
    if (!holdersAreLive) {
      doubtful.takeAll(entries);
    }
    for (long holder = entries.pop(); holder != 0; holder = entries.pop()) {
      file(holder, entries.pop());
    }
  }

  @Override
  public synchronized void note(long holder, long first, long end) {
    if (noting) {
      own.note(holder, first, end);
      accept(own);
    }
  }

  /** From here on, only objects that survive the cycle are scavenged. */
  synchronized void markingEnded() {
    holdersAreLive = true;
  }

  /**
   * Files or drops one slot into a candidate from before marking ended, and returns whether there
   * was one.
   */
  synchronized boolean fileOne(LongPredicate survives) {
    long holder = doubtful.pop();
    long slot = holder == 0 ? 0 : doubtful.pop();
    if (holder != 0 && survives.test(holder)) {
      file(holder, slot);
    }
    return holder != 0;
  }

  private void file(long holder, long slot) {
    // If a mutator has changed the slot since, its barrier has seen to the new value.
    long ref = (slot & CandidateRememberedSet.WHOLE_HOLDER) != 0 ? slot : Memory.load(slot);
    if (Spaces.isCandidate(ref)) {
      long segment = Geometry.segmentOf(ref);
      long newest = Descriptors.notes(segment);
      if (newest == 0
          || SegmentNotes.object(newest) != holder
          || SegmentNotes.detail(newest) != slot) {
        notes.add(segment, holder, slot);
      }
    }
  }

  @Override
  public void onTurn(Table table, LongConsumer action) {
    tables[table.ordinal()] = action;
  }

  @Override
  public long earlier(long segment, long ref) {
    long other = noting && Spaces.isCandidate(ref) ? Geometry.segmentOf(ref) : 0;
    return segment == 0 || (other != 0 && Descriptors.turn(other) < Descriptors.turn(segment))
        ? other
        : segment;
  }

  @Override
  public synchronized void defer(Table table, long entry, long segment) {
    notes.add(segment, entry, table.ordinal());
    CandidateRememberedSet.count(segment);
  }

  /** Gives a note back to its table if it is a table's, and returns whether it was. */
  boolean handBack(long note) {
    long detail = SegmentNotes.detail(note);
    if (detail < tables.length) {
      tables[(int) detail].accept(SegmentNotes.object(note));
    }
    return detail < tables.length;
  }

  @Override
  public void forEachDeferred(Table table, LongConsumer action) {
    for (long segment = queue.head(); noting && segment != 0; segment = Descriptors.next(segment)) {
      for (long note = Descriptors.notes(segment); note != 0; note = SegmentNotes.next(note)) {
        if (SegmentNotes.detail(note) == table.ordinal()) {
          action.accept(SegmentNotes.object(note));
        }
      }
    }
  }
}
