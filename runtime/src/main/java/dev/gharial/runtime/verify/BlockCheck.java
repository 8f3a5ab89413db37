package dev.gharial.runtime.verify;

import static dev.gharial.kernels.layout.Geometry.BLOCK_BYTES;

import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.GroupList;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.copying.Workspace;
import dev.gharial.runtime.nonmoving.NonmovingCollector;
import java.util.BitSet;
import java.util.List;

/** Checks that each block of the heap has exactly one owner, and is labelled as that owner's. */
final class BlockCheck {
  private final BlockAllocator blocks;
  private final BitSet seen = new BitSet();
  private long seenBytes;

  BlockCheck(BlockAllocator blocks) {
    this.blocks = blocks;
  }

  /** Claims the blocks of the non-moving generation. */
  void claimAll(NonmovingCollector old, int level) {
    int space = Spaces.ofLevel(level);
    old.forEachGroup(
        segment -> whole(segment, Spaces.isCandidate(segment) ? Spaces.candidate(level) : space),
        segment -> whole(segment, Spaces.NONE),
        object -> large(object, space));
  }

  /** Claims all other blocks, and requires that none is left over. */
  void run(HeapParts heap) {
    Generations generations = heap.generations();
    int top = generations.oldestLevel();
    for (GroupList segments : List.of(generations.staticSegments, generations.inertSegments)) {
      segments.forEach(segment -> whole(segment, Spaces.ofLevel(top) | Spaces.IMMOVABLE));
    }
    for (Workspace workspace : heap.workspaces()) {
      workspace.nursery.chunks().forEach(chunk -> whole(chunk, Spaces.NURSERY_SPACE));
    }
    for (int level = Spaces.NURSERY; level <= top; level++) {
      int space = level == Spaces.NURSERY ? Spaces.NURSERY_SPACE : Spaces.ofLevel(level);
      generations.chunks(level).forEach(chunk -> whole(chunk, space));
      generations.large(level).forEach(object -> large(object, space));
    }
    // The pager may grow or shrink the heap at any time.
    synchronized (blocks) {
      blocks.forEachFree(this::free);
      long unaccounted = blocks.heldBytes() - blocks.metadataBytes() - seenBytes;
      if (unaccounted != 0) {
        throw new CheckFailedException(
            unaccounted + " bytes of blocks have no owner in the heap", 0);
      }
    }
  }

  private void whole(long group, int space) {
    claim(group, Descriptors.blocks(group), space, space);
  }

  private void large(long object, int space) {
    claim(object, Descriptors.blocks(object), space | Spaces.IMMOVABLE, Spaces.NONE);
    for (long chunk = RegionChunks.firstChunk(object);
        chunk != 0;
        chunk = Descriptors.next(chunk)) {
      whole(chunk, RegionChunks.spaceOf(Spaces.levelIn(space)));
      if (SnapshotCursors.regionOf(chunk) != object) {
        throw new CheckFailedException("a chunk does not lead to its compact region", chunk);
      }
    }
  }

  private void free(long group) {
    int length = Descriptors.freeBlocks(group);
    claim(group, length, Spaces.NONE, Spaces.NONE);
    long after = group + length * BLOCK_BYTES;
    if (blocks.owns(after) && Descriptors.freeBlocks(after) != 0) {
      throw new CheckFailedException("two free groups were not merged", after);
    }
  }

  private void claim(long group, int length, int firstSpace, int laterSpace) {
    if (!blocks.owns(group) || !blocks.owns(group + (length - 1) * BLOCK_BYTES)) {
      throw new CheckFailedException("a listed group lies outside the heap", group);
    }
    for (int i = 0; i < length; i++) {
      long block = group + i * BLOCK_BYTES;
      if (block == Geometry.segmentOf(block) && !blocks.owns(block)) {
        throw new CheckFailedException("a listed group spans memory that was given back", block);
      }
      int number = (int) (block / BLOCK_BYTES - Geometry.HEAP_START / BLOCK_BYTES);
      if (seen.get(number)) {
        throw new CheckFailedException("a block has two owners", block);
      }
      seen.set(number);
      if (Spaces.of(block) != (i == 0 ? firstSpace : laterSpace)) {
        throw new CheckFailedException("a block is not in the space of its owner", block);
      }
    }
    seenBytes += length * BLOCK_BYTES;
  }
}
