package dev.gharial.runtime;

import dev.gharial.runtime.objects.HandleTable;

/**
 * A root that lasts until it is freed, and that any mutator of its heap may use. See {@link
 * Mutator#newHandle}.
 */
public final class Handle {
  private static final int FREED = -1;

  private final HandleTable table;
  private int index;

  Handle(HandleTable table, int index) {
    this.table = table;
    this.index = index;
  }

  int indexIn(HandleTable owner) {
    if (owner != table) {
      throw new IllegalArgumentException("the handle belongs to another heap");
    }
    return index;
  }

  void forget() {
    index = FREED;
  }
}
