package dev.gharial.runtime.nonmoving;

import dev.gharial.kernels.evacuate.Scavenger;
import dev.gharial.kernels.layout.CandidateRememberedSet;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.GroupList;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.tracing.Census;
import dev.gharial.runtime.tracing.Relocations;
import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * All of a heap's compaction. The end of one cycle chooses the {@link EvacuationCandidates}, and
 * the next empties them, a few at a time. A step condemns some, and hands the slots that point into
 * them to a minor collection, which moves their objects as it moves young ones.
 */
public final class Compaction {
  /** Moving this many bytes costs about as much as one more object or slot. */
  private static final int BYTES_PER_UNIT = 256;

  final EvacuationCandidates candidates;
  final Fragmentation fragmentation;
  private final Scavenger[] scavengers;
  private final CandidateRememberedSet[] noted;
  private final Census census;
  private final Segments segments;
  private final SizeClasses classes;
  private final MarkBitmap bitmap;
  private final int level;
  private final SlotVisitor mendSlots = this::mendSlots;
  private final GroupList condemned = new GroupList();
  private final GroupList emptied = new GroupList();
  private long movedBytes;
  private long stayedBytes;
  private long candidateBytes;
  private boolean lastChance;
  private volatile boolean due;

  // What mendSlots works on.
  private long holder;
  private long target;

  Compaction(
      Settings settings,
      ChunkSource chunks,
      Segments segments,
      int level,
      Scavenger[] scavengers,
      Census census) {
    this.segments = segments;
    this.level = level;
    this.scavengers = scavengers;
    this.census = census;
    classes = settings.get(Flags.SIZE_CLASSES);
    bitmap = settings.get(Flags.BITMAP);
    candidates = new EvacuationCandidates(chunks, level);
    fragmentation = new Fragmentation(settings, segments, candidates);
    noted = new CandidateRememberedSet[scavengers.length];
    Arrays.setAll(noted, i -> new CandidateRememberedSet(chunks));
  }

  public Relocations relocations() {
    return candidates;
  }

  /** Whether this cycle has candidates left. */
  public boolean isUnderWay() {
    return candidates.isNoting();
  }

  /** Whether the last cycle chose enough sparse segments to start the next for their sake. */
  public boolean isDue() {
    return due;
  }

  void snapshot(Urgency urgency) {
    due = false;
    movedBytes = 0;
    stayedBytes = 0;
    candidateBytes = candidates.queue.bytes();
    candidates.snapshot();
    fragmentation.begin(urgency);
  }

  /** Has the copying collection that is about to begin note the slots that lead to a candidate. */
  public void beforeCopying() {
    for (int i = 0; i < scavengers.length; i++) {
      scavengers[i].setCandidateSlots(isUnderWay() ? noted[i] : null);
    }
  }

  public void afterCopying() {
    for (int i = 0; isUnderWay() && i < noted.length; i++) {
      candidates.accept(noted[i]);
    }
  }

  /**
   * Begins a step, just before a collection of every younger generation. It takes one segment at
   * least.
   *
   * @param budget about how many objects and slots it may touch
   * @param roomBytes how much it may copy; a segment that does not fit in a step of its own stays
   * @return the part of the budget that it took
   */
  public long beginStep(long budget, long roomBytes) {
    long spent = 0;
    long room = roomBytes;
    int sizeClass = -1;
    for (long segment = candidates.queue.head();
        segment != 0 && spent < budget;
        segment = candidates.queue.head()) {
      long bytes = liveBytes(segment);
      // The first copy of each further class may take a whole segment.
      long needed =
          spent == 0 || Descriptors.sizeClass(segment) == sizeClass
              ? bytes
              : bytes + Geometry.SEGMENT_BYTES;
      long cost =
          Descriptors.candidateSlots(segment)
              + Descriptors.liveCells(segment)
              + bytes / BYTES_PER_UNIT;
      if (Descriptors.isPopular(segment) || bytes > roomBytes || !Spaces.isCandidate(segment)) {
        spent += stay(segment, budget - spent);
      } else if (spent > 0 && (spent + cost > budget || needed > room)) {
        break;
      } else {
        Spaces.setSegment(segment, Spaces.ofLevel(level) | Spaces.CONDEMNED);
        condemned.add(candidates.queue.poll());
        spent += cost;
        room -= needed;
        sizeClass = Descriptors.sizeClass(segment);
      }
    }
    for (long segment = condemned.head(); segment != 0; segment = Descriptors.next(segment)) {
      mend(segment);
    }
    return spent;
  }

  private long liveBytes(long segment) {
    return (long) Descriptors.liveCells(segment)
        * classes.cellBytes(Descriptors.sizeClass(segment));
  }

  /** Lets a segment stay. It keeps its turn until the tables have had all their entries back. */
  private long stay(long segment, long budget) {
    Spaces.setSegment(segment, Spaces.ofLevel(level));
    long spent = 1;
    long note = Descriptors.notes(segment);
    for (; note != 0 && spent <= budget; note = SegmentNotes.next(note), spent++) {
      candidates.handBack(note);
    }
    Descriptors.setNotes(segment, note);
    if (note == 0) {
      segments.activate(candidates.queue.poll());
      stayedBytes += Geometry.SEGMENT_BYTES;
    }
    return spent;
  }

  private void mend(long segment) {
    target = segment;
    for (long note = Descriptors.notes(segment); note != 0; note = SegmentNotes.next(note)) {
      holder = SegmentNotes.object(note);
      long slot = SegmentNotes.detail(note);
      // A holder that has moved, or is about to, has its slots noted again from its copy.
      if (candidates.handBack(note) || Spaces.of(holder) <= Spaces.NONE) {
        continue;
      }
      if ((slot & CandidateRememberedSet.WHOLE_HOLDER) != 0) {
        Closures.forEachPointer(holder, Memory.load(holder), mendSlots);
      } else {
        mendSlots(slot, slot + Memory.WORD_BYTES);
      }
    }
  }

  private void mendSlots(long first, long end) {
    for (long slot = first; slot != end; slot += Memory.WORD_BYTES) {
      if (Geometry.segmentOf(Memory.load(slot)) == target) {
        scavengers[0].addSlot(holder, slot);
      }
    }
  }

  /** Ends a step once its collection is over, and returns whether it was the last. */
  boolean endStep() {
    for (long segment = condemned.poll(); segment != 0; segment = condemned.poll()) {
      census.freed(segment, Geometry.SEGMENT_BYTES);
      movedBytes += liveBytes(segment);

      Spaces.setSegment(segment, Spaces.NONE);
      emptied.add(segment);
    }
    return candidates.stopNotingIfEmpty();
  }

  /** Frees one emptied segment or one chunk of notes, and returns whether there was one. */
  boolean releaseOne() {
    long segment = emptied.poll();
    if (segment == 0) {
      return candidates.notes.freeOne();
    }
    Memory.fillWords(bitmap.locate(segment), bitmap.bytesFor(Geometry.SEGMENT_BYTES), 0);
    SnapshotCursors.set(segment, 0);
    segments.release(segment);
    return true;
  }

  /** The bytes of the live cells that this cycle has moved. */
  long movedBytes() {
    return movedBytes;
  }

  void endCycle() {
    // Segments that had to stay are chosen again a cycle later, and must not bring on cycle after
    // cycle. Those just chosen are others, so they get one chance even if nothing moved.
    boolean fruitless = candidateBytes > 0 && stayedBytes >= candidateBytes;
    lastChance = fruitless && !lastChance;
    due = fragmentation.isCycleWorthwhile() && (!fruitless || lastChance);
  }

  void forEach(LongConsumer candidate, LongConsumer emptiedSegment) {
    candidates.queue.forEach(candidate);
    emptied.forEach(emptiedSegment);
  }
}
