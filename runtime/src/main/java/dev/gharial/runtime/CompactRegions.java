package dev.gharial.runtime;

import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.compact.Compactor;
import dev.gharial.runtime.compact.RegionReader;
import dev.gharial.runtime.compact.RegionWriter;
import dev.gharial.runtime.options.Flags;
import java.io.IOException;
import java.nio.file.Path;

/**
 * A mutator's operations on compact regions. A region holds immutable copies that refer only to
 * each other. It lives, as a whole, while it or anything in it is reachable, and no collection
 * traces it.
 *
 * <p>Pointers in a region cannot be changed, and its arrays cannot be thawed. Writes to its words
 * and bytes are refused only under {@code --checked}. A region takes 4 KiB and then chunks in
 * multiples of 32 KiB, all of which count as live bytes.
 */
public final class CompactRegions {
  private final ReferenceCheck access;
  private final Compactor compactor;
  private final long mostBytes;

  CompactRegions(ReferenceCheck access, Heap heap) {
    this.access = access;
    compactor = new Compactor(heap.storage.allocator, access.owned().capability);
    mostBytes = heap.storage.settings.get(Flags.MAX_HEAP);
  }

  /** Allocates an empty region. */
  public long create() {
    access.changing();
    return access.fresh(compactor.create());
  }

  /**
   * Copies what {@code ref} leads to into a region, once for each path to it, and returns the copy.
   * Objects already in the region are not copied. It allocates.
   *
   * <p>Static constructors and objects of other regions are copied too. Other mutators' collections
   * wait for this call, and no thread may change the objects meanwhile. It takes tens of bytes of
   * Java heap for each object.
   *
   * <p>Everything is checked and measured before anything is copied. If the copies would not fit in
   * {@code -M}, as when there are exponentially many paths, it throws {@link
   * HeapExhaustedException}.
   *
   * @throws IllegalArgumentException with the region unchanged, if there is a cycle, or an object
   *     other than a constructor, an unpinned byte array or a frozen array
   */
  public long add(long region, long ref) {
    access.changing();
    return access.fresh(
        compactor.add(access.in(region, ObjectKind.COMPACT), access.in(ref), false));
  }

  /** As {@link #add}, but copies each object once, so that sharing and cycles are kept. */
  public long addWithSharing(long region, long ref) {
    access.changing();
    return access.fresh(compactor.add(access.in(region, ObjectKind.COMPACT), access.in(ref), true));
  }

  /** Returns the region that an object is in, or {@code NULL}. */
  public long regionOf(long ref) {
    return access.out(SnapshotCursors.regionOf(access.in(ref)));
  }

  /** The bytes of the objects in a region. */
  public long size(long region) {
    return RegionChunks.usedBytes(access.in(region, ObjectKind.COMPACT));
  }

  /**
   * Saves an object of a region, and all that it leads to. If that fails, any older file of that
   * name is left whole. The mutator steps out meanwhile, so objects outside regions may move.
   *
   * <p>It writes a draft beside the target, forces that to disk and renames it. Only the owner can
   * read the draft, which then takes the older file's permissions. If a save is killed, the next
   * one in that folder removes its draft. A pipe or a device is refused, and a pending interrupt
   * does not stop the save.
   */
  public void save(long root, Path file) throws IOException {
    long raw = access.in(root);
    if (SnapshotCursors.regionOf(raw) == 0) {
      throw new IllegalArgumentException("only an object in a compact region can be saved");
    }
    DirectMutator mutator = access.changing();
    int kept = mutator.push(raw);
    try {
      access.outside(() -> RegionWriter.save(raw, file));
    } finally {
      mutator.popTo(kept);
    }
  }

  /**
   * Loads a file into a new region, declares its shapes, and returns the object that was saved. It
   * allocates.
   *
   * <p>The whole file is read into memory outside the heap and checked first, and one that is
   * bigger than {@code -M} is refused. A loaded shape is the same {@link Shape} as one declared
   * with the same name, layout and number. If the program has since changed a layout, the loaded
   * objects keep the old one, so check {@link Mutator#shapeOf}.
   *
   * @throws IOException naming the file and the fault, with the heap unchanged
   */
  public long load(Path file) throws IOException {
    access.changing();
    try (RegionReader reader = new RegionReader(file)) {
      access.outside(() -> reader.read(mostBytes));
      return access.fresh(
          reader.build(
              compactor, (name, layout, number) -> Shape.of(name, layout).numbered(number).header));
    }
  }
}
