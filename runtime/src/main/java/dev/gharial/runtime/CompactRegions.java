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
