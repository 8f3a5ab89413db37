package dev.gharial.runtime.nonmoving;

import dev.gharial.kernels.evacuate.Scavenger;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Crossings;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.GroupList;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.profile.Profiler;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Empties the {@link LeavingSegments}, a few at a time. A step condemns some, and hands the slots
 * that point into them to a minor collection, which moves their objects as it moves young ones.
 */
public final class Compaction {
  /** Moving this many bytes costs about as much as one more object or slot. */
  private static final int BYTES_PER_UNIT = 256;

  private final LeavingSegments leaving;
  private final Segments segments;
  private final SizeClasses classes;
  private final MarkBitmap bitmap;
  private final int level;
  private final SlotVisitor mendSlots = this::mendSlots;
  private final GroupList condemned = new GroupList();
  private final GroupList emptied = new GroupList();
  private long movedBytes;
  private long stayedBytes;

  // What mendSlots works on.
  private @Nullable Scavenger scavenger;
  private long holder;
  private long target;

  Compaction(Settings settings, LeavingSegments leaving, Segments segments, int level) {
    this.leaving = leaving;
    this.segments = segments;
    this.level = level;
    classes = settings.get(Flags.SIZE_CLASSES);
    bitmap = settings.get(Flags.BITMAP);
  }

  void snapshot() {
    movedBytes = 0;
    stayedBytes = 0;
  }

  /**
   * Begins a step, just before a collection of every younger generation. It takes one segment at
   * least.
   *
   * @param budget about how many objects and slots it may touch
   * @param roomBytes how much it may copy; a segment that does not fit in a step of its own stays
   * @return the part of the budget that it took
   */
  public long beginStep(Scavenger into, long budget, long roomBytes) {
    scavenger = into;
    long spent = 0;
    long room = roomBytes;
    for (long segment = leaving.queue.head();
        segment != 0 && spent < budget;
        segment = leaving.queue.head()) {
      long bytes = liveBytes(segment);
      long cost =
          Descriptors.crossings(segment) + Descriptors.liveCells(segment) + bytes / BYTES_PER_UNIT;
      if (Descriptors.isPopular(segment) || bytes > roomBytes || !Spaces.isLeaving(segment)) {
        spent += stay(segment, budget - spent);
      } else if (spent > 0 && (spent + cost > budget || bytes > room)) {
        break;
      } else {
        Spaces.setSegment(segment, Spaces.ofLevel(level) | Spaces.CONDEMNED);
        condemned.add(leaving.queue.poll());
        spent += cost;
        room -= bytes;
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
      leaving.handBack(note);
    }
    Descriptors.setNotes(segment, note);
    if (note == 0) {
      segments.activate(leaving.queue.poll());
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
      if (leaving.handBack(note) || Spaces.of(holder) <= Spaces.NONE) {
        continue;
      }
      if ((slot & Crossings.WHOLE_HOLDER) != 0) {
        Closures.forEachPointer(holder, Memory.load(holder), mendSlots);
      } else {
        mendSlots(slot, slot + Memory.WORD_BYTES);
      }
    }
  }

  private void mendSlots(long first, long end) {
    for (long slot = first; slot != end; slot += Memory.WORD_BYTES) {
      if (Geometry.segmentOf(Memory.load(slot)) == target && scavenger != null) {
        scavenger.addSlot(holder, slot);
      }
    }
  }

  /** Ends a step once its collection is over, and returns whether it was the last. */
  boolean endStep(@Nullable Profiler profiler) {
    for (long segment = condemned.poll(); segment != 0; segment = condemned.poll()) {
      if (profiler != null) {
        profiler.freed(segment, Geometry.SEGMENT_BYTES);
      }
      movedBytes += liveBytes(segment);

      Spaces.setSegment(segment, Spaces.NONE);
      emptied.add(segment);
    }
    return leaving.queue.isEmpty();
  }

  /** Frees one emptied segment or one chunk of notes, and returns whether there was one. */
  boolean releaseOne() {
    long segment = emptied.poll();
    if (segment == 0) {
      return leaving.notes.freeOne();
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

  /** The bytes of the segments that were to leave in this cycle and could not. */
  long stayedBytes() {
    return stayedBytes;
  }

  void forEachEmptied(LongConsumer action) {
    emptied.forEach(action);
  }
}
