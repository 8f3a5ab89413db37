package dev.gharial.runtime.verify;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.copying.Workspace;
import dev.gharial.runtime.options.Flags;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Set;

/** One walk over everything reachable, checking each reference, each header and each dirty flag. */
final class ObjectCheck {
  private final HeapParts heap;
  private final SizeClasses classes;
  private final MarkBitmap bitmap;
  private final int nonmovingLevel;
  private final boolean nurseriesAreEmpty;
  private final Set<Long> remembered = new HashSet<>();
  private final AddressSet reached = new AddressSet();
  private final ArrayDeque<Long> pending = new ArrayDeque<>();

  /** Makes a walk of a heap that has cells at one level, or at {@link Spaces#NULL_LEVEL}. */
  ObjectCheck(HeapParts heap, int nonmovingLevel, boolean nurseriesAreEmpty) {
    this.heap = heap;
    this.nonmovingLevel = nonmovingLevel;
    this.nurseriesAreEmpty = nurseriesAreEmpty;
    classes = heap.settings().get(Flags.SIZE_CLASSES);
    bitmap = heap.settings().get(Flags.BITMAP);
  }

  /** Returns the addresses of the reachable objects. */
  AddressSet run() {
    for (Workspace workspace : heap.workspaces()) {
      workspace.remembered.forEach(
          entry -> {
            checkObject(PointerArrays.holder(entry), "a remembered set");
            remembered.add(entry);
          });
    }
    heap.roots()
        .forEachRoot(
            (first, end) -> {
              for (long slot = first; slot < end; slot += Memory.WORD_BYTES) {
                follow(Memory.load(slot), "a root");
              }
            });
    return drain();
  }

  /** Goes on from the untraced references, and returns the same set, grown. */
  AddressSet runUntraced() {
    heap.processors().forEachUntraced(ref -> follow(ref, "a weak pointer, stable name or CAF"));
    return drain();
  }

  private AddressSet drain() {
    while (!pending.isEmpty()) {
      scan(pending.pop());
    }
    return reached;
  }

  private void follow(long ref, String from) {
    if (ref == Refs.NULL || ref == Refs.VACANT) {
      return;
    }
    long address = Refs.address(ref);
    if (!reached.contains(address)) {
      checkObject(address, from);
      reached.add(address);
      pending.push(address);
    }
    if (Refs.tag(ref) != Closures.tag(Memory.load(address))) {
      throw new CheckFailedException(from + " has the wrong tag for the object", ref);
    }
  }

  private void checkObject(long address, String from) {
    if (!heap.blocks().owns(address)) {
      throw new CheckFailedException(from + " points outside the heap", address);
    }
    int space = Spaces.of(address);
    int level = Spaces.levelIn(space);
    boolean fixed = SnapshotCursors.of(address) < 0;
    if (level == Spaces.NONE
        || (space < 0 && !fixed && (nurseriesAreEmpty || level != Spaces.NURSERY))) {
      throw new CheckFailedException(from + " points into freed space", address);
    }
    long room = fixed ? Long.MAX_VALUE : room(address, space);
    if (room <= 0) {
      throw new CheckFailedException(from + " points to memory that holds no object", address);
    }
    long header = Memory.load(address);
    if (!InfoTables.isValid(header)) {
      throw new CheckFailedException(from + " points to a bad or swept header", address);
    }
    if (fixed != ((header & Header.FIXED) != 0) || (header & Header.WATCHED) != 0) {
      throw new CheckFailedException("an object has the wrong flags for its place", address);
    }
    long bytes = Closures.sizeBytes(address, header);
    if (bytes < Geometry.MIN_OBJECT_BYTES || bytes > room) {
      throw new CheckFailedException("an object overruns its cell or group", address);
    }
  }

  /** How many bytes an object at this address may take; 0 or less if none can be there. */
  private long room(long address, int space) {
    int level = Spaces.levelIn(space);
    if ((space & Spaces.IMMOVABLE) != 0) {
      long group = Geometry.blockOf(address);
      boolean pinned = Header.is(Memory.load(group), ClosureType.PINNED_BYTES);
      return address == group || pinned
          ? group + Descriptors.blocks(group) * Geometry.BLOCK_BYTES - address
          : 0;
    }
    long segment = Geometry.segmentOf(address);
    if (level == Spaces.NURSERY) {
      return segment + Geometry.SEGMENT_BYTES - address;
    }
    if (level != nonmovingLevel) {
      return Descriptors.cursor(segment) - address;
    }
    int cellBytes = classes.cellBytes(Descriptors.sizeClass(segment));
    boolean occupied =
        address < Descriptors.cursor(segment) || bitmap.get(address) != MarkBitmap.UNMARKED;
    return occupied && (address - segment) % cellBytes == 0 ? cellBytes : 0;
  }

  private void scan(long object) {
    long header = Memory.load(object);
    String name = "a field of " + InfoTables.name(Header.info(header));
    if ((header & Header.DIRTY) != 0 && !remembered.contains(object)) {
      throw new CheckFailedException("a dirty object is in no remembered set", object);
    }
    follow(SnapshotCursors.regionOf(object), "a compact region's chunk");
    int level = Math.max(Spaces.level(object), Spaces.AGED);
    Closures.forEachPointer(
        object,
        header,
        (first, end) -> {
          for (long slot = first; slot < end; slot += Memory.WORD_BYTES) {
            long ref = Memory.load(slot);
            follow(ref, name);
            if ((header & Header.FIXED) != 0) {
              checkFixed(object, header, ref);
            }
            checkRemembered(object, header, slot, Math.max(Spaces.level(ref), Spaces.AGED) < level);
          }
        });
  }

  private static void checkFixed(long object, long header, long ref) {
    boolean within =
        ref == Refs.NULL
            || (SnapshotCursors.of(ref) < 0
                && SnapshotCursors.regionOf(ref) == SnapshotCursors.regionOf(object));
    if (!within && !Header.is(header, ClosureType.CAF)) {
      throw new CheckFailedException("a static or compact object points outside its own", object);
    }
  }

  private void checkRemembered(long object, long header, long slot, boolean pointsToYounger) {
    long entry = object;
    if (PointerArrays.hasCards(header)) {
      long index = (slot - PointerArrays.slot(object, 0)) / Memory.WORD_BYTES;
      int card = (int) (index >> PointerArrays.CARD_SHIFT);
      entry = PointerArrays.slice(object, card);
      if (Memory.loadByte(PointerArrays.card(object, card)) != 0 && !remembered.contains(entry)) {
        throw new CheckFailedException("a dirty card is in no remembered set", slot);
      }
    }
    if (pointsToYounger && !remembered.contains(entry)) {
      throw new CheckFailedException("a pointer to a younger generation is not remembered", slot);
    }
  }
}
