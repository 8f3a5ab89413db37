package dev.gharial.runtime.objects;

import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.WordStack;
import dev.gharial.runtime.mutator.RootPages;
import dev.gharial.runtime.mutator.RootSet;
import dev.gharial.runtime.mutator.WordVector;
import dev.gharial.runtime.mutator.WriteBarrier;
import java.util.Arrays;

/**
 * Numbered roots that any mutator of a heap may use.
 *
 * <p>The slots are in a chain of {@link RootPages}, so no pause grows with the size of the table.
 */
public final class HandleTable {
  private static final int PAGE_SHIFT = 12;
  private static final int PAGE_SLOTS = 1 << PAGE_SHIFT;
  private static final int MAX_SLOTS = 1 << 30;

  private final RootPages source;

  /** The table's one root. */
  private final WordVector newestPage;

  /** One more than each vacant index. */
  private final WordStack vacant;

  /** The pages, which never move. The volatile write publishes a new one. */
  private volatile long[] pages = {};

  private int used;

  public HandleTable(RootSet roots, ChunkSource chunks) {
    source = roots.pages;
    newestPage = roots.addShared(1);
    vacant = new WordStack(chunks);
  }

  /** Returns the index of a new slot that holds {@code ref}. No object moves. */
  public int add(WriteBarrier barrier, long ref) {
    int index = claim();
    write(barrier, index, ref);
    return index;
  }

  private synchronized int claim() {
    if (!vacant.isEmpty()) {
      return (int) vacant.pop() - 1;
    }
    if (used == MAX_SLOTS) {
      throw new IllegalStateException("the heap already has " + MAX_SLOTS + " handles");
    }
    if (used % PAGE_SLOTS == 0) {
      long page = source.create(PAGE_SLOTS, Refs.VACANT, newestPage.get(0));
      newestPage.set(0, page);
      long[] more = Arrays.copyOf(pages, pages.length + 1);
      more[pages.length] = page;
      pages = more;
    }
    return used++;
  }

  public long get(long index) {
    long[] known = pages;
    long page = index >>> PAGE_SHIFT;
    long ref =
        page < known.length
            ? Memory.loadAcquire(PointerArrays.slot(known[(int) page], index % PAGE_SLOTS))
            : Refs.VACANT;
    if (ref == Refs.VACANT) {
      throw new IllegalArgumentException(
          "the handle or stable pointer has been freed, or never existed");
    }
    return ref;
  }

  public void set(WriteBarrier barrier, long index, long ref) {
    get(index);
    write(barrier, (int) index, ref);
  }

  public synchronized void free(WriteBarrier barrier, long index) {
    set(barrier, index, Refs.VACANT);
    vacant.push(index + 1);
  }

  /** The index of the first slot of a page, or -1 if the object is not one of this table's. */
  public long firstIndexOf(long page) {
    long[] known = pages;
    for (int i = 0; i < known.length; i++) {
      if (known[i] == page) {
        return (long) i << PAGE_SHIFT;
      }
    }
    return -1;
  }

  private void write(WriteBarrier barrier, int index, long ref) {
    long page = pages[index >>> PAGE_SHIFT];
    int element = index % PAGE_SLOTS;
    barrier.write(page, PointerArrays.slot(page, element), element, ref);
  }
}
