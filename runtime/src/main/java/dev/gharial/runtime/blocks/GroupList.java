package dev.gharial.runtime.blocks;

import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import java.util.function.LongConsumer;

/** A list of block groups, linked through their descriptors. It does no locking. */
public final class GroupList {
  private long head;
  private long tail;
  private long blocks;

  public GroupList() {}

  /** The first group, or 0; {@link Descriptors#next} leads to the rest. */
  public long head() {
    return head;
  }

  public boolean isEmpty() {
    return head == 0;
  }

  public long bytes() {
    return blocks * Geometry.BLOCK_BYTES;
  }

  /** Adds a group at the end. */
  public void add(long group) {
    Descriptors.setNext(group, 0);
    link(group, group, Descriptors.blocks(group));
  }

  /** Removes the first group, or returns 0. */
  public long poll() {
    long group = head;
    if (group != 0) {
      head = Descriptors.next(group);
      blocks -= Descriptors.blocks(group);
    }
    return group;
  }

  /** Hears that one of the groups has lost so many blocks. */
  public void shorten(int lostBlocks) {
    blocks -= lostBlocks;
  }

  /** Moves all of {@code other} to the end of this list, in constant time. */
  public void takeAll(GroupList other) {
    if (!other.isEmpty()) {
      link(other.head, other.tail, other.blocks);
      other.head = 0;
      other.blocks = 0;
    }
  }

  public void forEach(LongConsumer action) {
    for (long group = head; group != 0; group = Descriptors.next(group)) {
      action.accept(group);
    }
  }

  private void link(long first, long last, long count) {
    if (head == 0) {
      head = first;
    } else {
      Descriptors.setNext(tail, first);
    }
    tail = last;
    blocks += count;
  }
}
