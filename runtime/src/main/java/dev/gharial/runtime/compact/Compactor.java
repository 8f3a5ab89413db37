package dev.gharial.runtime.compact;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.RootStack;
import dev.gharial.runtime.plan.Allocator;
import java.util.Arrays;
import java.util.function.IntToLongFunction;

/** Makes compact regions and copies objects into them, for one mutator. */
public final class Compactor {
  private final Allocator allocator;
  private final Capability capability;

  public Compactor(Allocator allocator, Capability capability) {
    this.allocator = allocator;
    this.capability = capability;
  }

  /** Makes an empty region. It is born old, and never moves. */
  public long create() {
    long region = allocator.allocateOld(capability, Geometry.BLOCK_BYTES);
    RegionChunks.initialize(region);
    return region;
  }

  /**
   * Copies into a region what {@code ref} leads to and is not there yet. Everything is checked and
   * measured first, so a refusal leaves the region as it was.
   */
  public long add(long region, long ref, boolean sharing) {
    RootStack roots = capability.roots;
    int kept = roots.push(ref);
    try {
      roots.push(region);
      ObjectGraph graph = new ObjectGraph(ref, region);
      if (graph.count() == 0) {
        return ref;
      }
      long bytes = sharing ? graph.bytes() : graph.unsharedBytes();
      long collections = allocator.collections();
      long start = allocator.allocateInRegion(capability, region, bytes);
      if (allocator.collections() != collections) {
        graph = new ObjectGraph(roots.get(kept), region);
      }
      BumpAllocator room = new BumpAllocator();
      room.setRange(start, start + bytes);
      return sharing ? copySharing(graph, region, room) : copyEveryPath(graph, region, room);
    } finally {
      roots.truncate(kept);
    }
  }

  /** Returns room for this many bytes of objects in a new region. */
  long roomInNewRegion(long bytes) {
    int kept = capability.roots.push(create());
    try {
      return allocator.allocateInRegion(capability, capability.roots.get(kept), bytes);
    } finally {
      capability.roots.truncate(kept);
    }
  }

  private static long copySharing(ObjectGraph graph, long region, BumpAllocator room) {
    long[] copies = new long[graph.count()];
    Arrays.setAll(copies, number -> copy(graph.ref(number), room));
    for (long copy : copies) {
      redirect(copy, graph, region, number -> copies[number]);
    }
    return copies[0];
  }

  /** Scans the copies in the order that they were made, as Cheney's algorithm does. */
  private static long copyEveryPath(ObjectGraph graph, long region, BumpAllocator room) {
    long root = copy(graph.ref(0), room);
    for (long scan = Refs.address(root); scan < room.cursor(); scan += ObjectGraph.sizeOf(scan)) {
      redirect(scan, graph, region, number -> copy(graph.ref(number), room));
    }
    return root;
  }

  private static void redirect(
      long copy, ObjectGraph graph, long region, IntToLongFunction copyOf) {
    Closures.forEachSlot(
        copy,
        slot -> {
          long ref = ObjectGraph.referent(slot);
          int number = graph.numberOf(ref);
          if (number == ObjectGraph.ABSENT
              && ref != Refs.NULL
              && SnapshotCursors.regionOf(ref) != region) {
            throw changed();
          }
          Memory.store(slot, number == ObjectGraph.ABSENT ? ref : copyOf.applyAsLong(number));
        });
  }

  private static long copy(long ref, BumpAllocator room) {
    long bytes = ObjectGraph.sizeOf(ref);
    if (!room.fits(bytes)) {
      throw changed();
    }
    long copy = room.take(bytes);
    Memory.copy(Refs.address(ref), copy, bytes);
    if (PointerArrays.hasCards(Memory.load(copy))) {
      PointerArrays.initializeLength(copy, PointerArrays.length(copy));
    }
    seal(copy);
    return copy + Refs.tag(ref);
  }

  /** Gives an object the flags of one in a region, and clean cards. */
  static void seal(long object) {
    long header = Memory.load(object);
    Header.storeFlags(object, Header.COMPLEX | Header.FIXED);
    if (PointerArrays.hasCards(header)) {
      int cards = PointerArrays.cards(PointerArrays.capacity(object));
      Memory.fill(PointerArrays.card(object, 0), cards, (byte) 0);
    }
  }

  private static IllegalStateException changed() {
    return new IllegalStateException(
        "another thread changed the objects while they were being compacted");
  }
}
