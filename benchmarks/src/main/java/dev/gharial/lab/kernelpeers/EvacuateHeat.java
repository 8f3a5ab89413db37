package dev.gharial.lab.kernelpeers;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.jmh.SurvivingNursery;
import dev.gharial.lab.kernelpeers.HeatResult.Role;
import dev.gharial.runtime.objects.Constructors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;

/** A binary tree that is copied out of one nursery, by the runtime's scavenger and by C. */
final class EvacuateHeat implements Heat {
  /** Left and right children differ in header and tag, so that a copy cannot swap them unseen. */
  private static final long[] NODES = {
    Constructors.header("Left", "pp", 0), Constructors.header("Right", "pp", 1)
  };

  private static final long NODE_BYTES = (long) Header.words(NODES[0]) * Memory.WORD_BYTES;

  private final SurvivingNursery nursery = new SurvivingNursery("to-space");
  private final Agreement agreement = new Agreement();
  private final int nodes;
  private final long[] chunks;

  EvacuateHeat(int nodes) {
    this.nodes = nodes;
    nursery.save(tree(nodes, 0));
    chunks = nursery.toSpaceChunks();
    nursery.restore();
    agreement.check("the original", digest(Memory.load(nursery.rootSlot()), true));
  }

  /** Children first, as {@code binary-trees} builds it. */
  private long tree(int size, int constructor) {
    if (size == 0) {
      return Refs.NULL;
    }
    long left = tree(size / 2, 0);
    long right = tree(size - 1 - size / 2, 1);
    long node = nursery.allocate(NODE_BYTES);
    Memory.store(node, NODES[constructor]);
    Memory.store(Refs.field(node, 0), left);
    Memory.store(Refs.field(node, 1), right);
    return node + Refs.tagOfConstructor(constructor);
  }

  @Override
  public List<Side> sides(CLibrary library) {
    List<Side> sides = new ArrayList<>();
    sides.add(side("Gharial", Role.DEFAULT, nursery::collect, nursery::rootSlot));
    if (library.isLoaded()) {
      long slot = nursery.scratch(Memory.WORD_BYTES);
      long[] job = {
        Memory.BASE,
        Memory.BASE + tableOfSpaces(),
        Geometry.BLOCK_SHIFT,
        library.array(chunks),
        chunks.length,
        Geometry.SEGMENT_BYTES,
        Memory.BASE + nursery.scratch(nodes * NODE_BYTES),
        Memory.BASE + slot
      };
      sides.add(peer("C, depth first", library.bind("evacuate_depth_first", job), slot));
      sides.add(peer("C, Cheney", library.bind("evacuate_cheney", job), slot));
    }
    return sides;
  }

  /** It is the first of the side tables. */
  private static long tableOfSpaces() {
    List<Long> tables = new ArrayList<>();
    Geometry.forEachTable(0, 0, (address, bytes) -> tables.add(address));
    return tables.getFirst();
  }

  private Side peer(String name, LongSupplier function, long slot) {
    long root = Memory.load(nursery.rootSlot());
    LongSupplier collect =
        () -> {
          Memory.store(slot, root);
          return function.getAsLong();
        };
    return side(name, Role.PEER, collect, () -> slot);
  }

  private Side side(String name, Role role, LongSupplier collect, LongSupplier rootSlot) {
    return new Side(name, role, "object", () -> trial(name, collect, rootSlot));
  }

  private double trial(String name, LongSupplier collect, LongSupplier rootSlot) {
    // Or the last trial's copy would stand in for any word that this one fails to write.
    for (long chunk : chunks) {
      Memory.fill(chunk, Geometry.SEGMENT_BYTES, (byte) 0);
    }
    nursery.restore();
    long start = System.nanoTime();
    long copied = collect.getAsLong();
    long nanos = System.nanoTime() - start;
    if (copied != nodes * NODE_BYTES) {
      throw new IllegalStateException(
          "'" + name + "' copied " + copied + " bytes of " + nodes * NODE_BYTES);
    }
    agreement.check(name, digest(Memory.load(rootSlot.getAsLong()), false));
    return (double) nanos / nodes;
  }

  private static long digest(long ref, boolean inNursery) {
    if (ref == Refs.NULL) {
      return 1;
    }
    if ((Spaces.of(ref) < 0) != inNursery) {
      throw new IllegalStateException("a reference leads to the wrong space");
    }
    long digest = Agreement.mix(Refs.tag(ref), Memory.load(Refs.address(ref)));
    digest = Agreement.mix(digest, digest(Memory.load(Refs.field(ref, 0)), inNursery));
    return Agreement.mix(digest, digest(Memory.load(Refs.field(ref, 1)), inNursery));
  }

  @Override
  public void close() {
    nursery.close();
  }
}
