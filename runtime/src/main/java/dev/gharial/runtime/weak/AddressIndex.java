package dev.gharial.runtime.weak;

import static dev.gharial.kernels.memory.ChunkSource.CHUNK_BYTES;
import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.mutator.WordVector;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;
import java.util.function.LongUnaryOperator;

/**
 * A hash table of heap objects by an address that each holds, chained through a field of theirs.
 *
 * <p>It grows by linear hashing, one bucket at a time, so no insertion rehashes the table inside a
 * pause. A split only ever moves entries to a new last bucket, so a pass over the buckets in order
 * misses none. Neighbouring addresses get neighbouring buckets, which keeps it in the cache.
 */
final class AddressIndex {
  private static final int PAGE_BUCKETS = CHUNK_BYTES / WORD_BYTES;
  private static final int FIRST_BUCKETS = 8;

  private final BlockAllocator blocks;
  private final int linkField;
  private final LongUnaryOperator keyOf;

  /** Holds the addresses of the pages. It is not a root of anything. */
  private final WordVector pages;

  private int buckets;
  private long size;

  AddressIndex(BlockAllocator blocks, int linkField, LongUnaryOperator keyOf) {
    this.blocks = blocks;
    this.linkField = linkField;
    this.keyOf = keyOf;
    pages = new WordVector(blocks);
  }

  boolean isEmpty() {
    return size == 0;
  }

  int buckets() {
    return buckets;
  }

  void add(long entry) {
    while (buckets < FIRST_BUCKETS) {
      addBucket();
    }
    link(entry);
    if (++size > buckets) {
      long donor = head(buckets - Integer.highestOneBit(buckets));
      long moving = Memory.load(donor);
      Memory.store(donor, 0);
      addBucket();
      while (moving != 0) {
        long next = Memory.load(Refs.field(moving, linkField));
        link(moving);
        moving = next;
      }
    }
  }

  private void addBucket() {
    if (buckets % PAGE_BUCKETS == 0) {
      pages.push(blocks.takeChunk());
    }
    Memory.store(head(buckets++), 0);
  }

  private void link(long entry) {
    long head = headFor(keyOf.applyAsLong(entry));
    Memory.store(Refs.field(entry, linkField), Memory.load(head));
    Memory.store(head, entry);
  }

  private long head(int bucket) {
    return pages.get(bucket / PAGE_BUCKETS) + (long) (bucket % PAGE_BUCKETS) * WORD_BYTES;
  }

  private long headFor(long key) {
    // The later terms spread objects that lie a whole number of blocks or megablocks apart.
    int hash =
        (int) ((key >>> Geometry.GRANULE_SHIFT) + (key >>> Geometry.BLOCK_SHIFT) + (key >>> 21));
    int half = Integer.highestOneBit(buckets);
    int bucket = hash & 2 * half - 1;
    return head(bucket < buckets ? bucket : bucket - half);
  }

  /** Returns an entry with this key, or 0. */
  long find(long key) {
    return size == 0 ? 0 : Memory.load(slotOf(key));
  }

  /** Removes and returns an entry with this key, or returns 0. */
  long remove(long key) {
    return size == 0 ? 0 : unlink(slotOf(key));
  }

  private long slotOf(long key) {
    long slot = headFor(key);
    for (long entry = Memory.load(slot);
        entry != 0 && keyOf.applyAsLong(entry) != key;
        entry = Memory.load(slot)) {
      slot = Refs.field(entry, linkField);
    }
    return slot;
  }

  private long unlink(long slot) {
    long entry = Memory.load(slot);
    if (entry != 0) {
      Memory.store(slot, Memory.load(Refs.field(entry, linkField)));
      size--;
    }
    return entry;
  }

  /** Removes the entries of a bucket that fail a test. */
  void retain(int bucket, LongPredicate test) {
    long slot = head(bucket);
    for (long entry = Memory.load(slot); entry != 0; entry = Memory.load(slot)) {
      if (test.test(entry)) {
        slot = Refs.field(entry, linkField);
      } else {
        unlink(slot);
      }
    }
  }

  /**
   * Removes and returns any entry, or returns 0. It takes the table apart from its last bucket, so
   * nothing but this may be called until it has returned 0.
   */
  long dismantle() {
    while (buckets > 0) {
      long entry = unlink(head(buckets - 1));
      if (entry != 0) {
        return entry;
      }
      if (--buckets % PAGE_BUCKETS == 0) {
        blocks.giveChunk(pages.pop());
      }
    }
    return 0;
  }

  void forEach(LongConsumer action) {
    for (int bucket = 0; bucket < buckets; bucket++) {
      for (long at = Memory.load(head(bucket));
          at != 0;
          at = Memory.load(Refs.field(at, linkField))) {
        action.accept(at);
      }
    }
  }
}
