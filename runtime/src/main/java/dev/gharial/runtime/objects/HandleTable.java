package dev.gharial.runtime.objects;

import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.mutator.RootPages;
import dev.gharial.runtime.mutator.RootSet;
import dev.gharial.runtime.mutator.WordVector;
import dev.gharial.runtime.mutator.WriteBarrier;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Numbered roots that any running mutator of a heap may use. The lowest vacant number is given out
 * first.
 *
 * <p>The slots are in a chain of {@link RootPages}, from the lowest numbers to the highest, so no
 * pause grows with the size of the table.
 *
 * <h2>Note: empty pages</h2>
 *
 * <p>A page whose slots are all vacant leaves the chain, and the next major collection frees it.
 * That begins in a pause, so a reader that found the page just before it left is done with it by
 * then. Until then the page is a spare, as in the note "spare pages" of {@code SpilledRoots}.
 *
 * <p>A page is in the chain whenever it is in the directory, and is a spare only while it is in
 * neither. So an exception between two steps strands a slot or an empty page at worst. See {@code
 * HandleTableTest}.
 */
public final class HandleTable {
  private static final int MAX_SLOTS = 1 << 30;

  /** The element of a page that leads on along the chain. */
  private static final int LINK = HandlePage.SLOTS;

  private final RootPages source;

  /** The table's one root. */
  private final WordVector lowestPage;

  /** The pages by number. Readers take no lock, and the volatile write publishes a longer copy. */
  private volatile @Nullable HandlePage[] directory = new HandlePage[1];

  /** The pages that are known to be full, which include all those below {@link #searchFrom}. */
  private final BitSet full = new BitSet();

  private int searchFrom;
  private @Nullable HandlePage spares;

  /** How many major collections had begun when the spare pages left the chain. */
  private long majors;

  public HandleTable(RootSet roots) {
    source = roots.pages;
    lowestPage = roots.addShared(1);
  }

  /** Returns the index of a new slot that holds {@code ref}. No object moves. */
  public synchronized int add(WriteBarrier barrier, long ref) {
    int number = lowestWithRoom();
    HandlePage page = pageAt(number);
    if (page == null) {
      page = addPage(barrier, number);
    }
    int element = page.take();
    write(barrier, page.address, element, ref);
    return number << HandlePage.SHIFT | element;
  }

  public long get(long index) {
    return read(pageOf(index), index);
  }

  public void set(WriteBarrier barrier, long index, long ref) {
    replace(barrier, pageOf(index), index, ref);
  }

  public synchronized void free(WriteBarrier barrier, long index) {
    HandlePage page = pageOf(index);
    replace(barrier, page, index, Refs.VACANT);
    int number = (int) (index >>> HandlePage.SHIFT);
    searchFrom = Math.min(searchFrom, number);
    full.clear(number);
    page.release(elementOf(index));
    if (page.isEmpty()) {
      removePage(barrier, number, page);
    }
  }

  /** The index of the first slot of a page, or -1 if the object is not one of this table's. */
  public long firstIndexOf(long address) {
    @Nullable HandlePage[] known = directory;
    for (int number = 0; number < known.length; number++) {
      HandlePage page = known[number];
      if (page != null && page.address == address) {
        return (long) number << HandlePage.SHIFT;
      }
    }
    return -1;
  }

  private @Nullable HandlePage pageAt(long number) {
    @Nullable HandlePage[] known = directory;
    return number < known.length ? known[(int) number] : null;
  }

  private HandlePage pageOf(long index) {
    HandlePage page = pageAt(index >>> HandlePage.SHIFT);
    if (page == null) {
      throw notInUse();
    }
    return page;
  }

  private static int elementOf(long index) {
    return (int) index & HandlePage.SLOTS - 1;
  }

  private static long read(HandlePage page, long index) {
    // Pairs with the write barrier's release.
    long ref = Memory.loadAcquire(PointerArrays.slot(page.address, elementOf(index)));
    if (ref == Refs.VACANT) {
      throw notInUse();
    }
    return ref;
  }

  private static void replace(WriteBarrier barrier, HandlePage page, long index, long ref) {
    read(page, index);
    write(barrier, page.address, elementOf(index), ref);
  }

  private static IllegalArgumentException notInUse() {
    return new IllegalArgumentException(
        "the handle or stable pointer has been freed, or never existed");
  }

  /** The number of the lowest page that has a vacant slot, or is missing. */
  private int lowestWithRoom() {
    HandlePage page = pageAt(searchFrom);
    while (page != null && page.isFull()) {
      full.set(searchFrom);
      searchFrom = full.nextClearBit(searchFrom);
      page = pageAt(searchFrom);
    }
    return searchFrom;
  }

  private HandlePage addPage(WriteBarrier barrier, int number) {
    if (number == MAX_SLOTS >>> HandlePage.SHIFT) {
      throw new IllegalStateException("the heap already has " + MAX_SLOTS + " handles");
    }
    if (number == directory.length) {
      directory = Arrays.copyOf(directory, 2 * number);
    }
    HandlePage page = emptyPage();
    long below = pageBelow(number);
    long above = below == Refs.NULL ? lowestPage.get(0) : RootPages.previous(below);
    write(barrier, page.address, LINK, above);
    link(barrier, below, page.address);
    directory[number] = page;
    return page;
  }

  private void removePage(WriteBarrier barrier, int number, HandlePage page) {
    directory[number] = null;
    link(barrier, pageBelow(number), RootPages.previous(page.address));
    forgetCollectedSpares();
    page.nextSpare = spares;
    spares = page;
  }

  private HandlePage emptyPage() {
    forgetCollectedSpares();
    HandlePage page = spares;
    if (page == null) {
      return new HandlePage(source.create(HandlePage.SLOTS, Refs.VACANT, Refs.NULL));
    }
    spares = page.nextSpare;
    page.nextSpare = null;
    return page;
  }

  private void forgetCollectedSpares() {
    long now = source.majorCollections();
    if (now != majors) {
      spares = null;
      majors = now;
    }
  }

  /** The address of the nearest page with a lower number, or null. */
  private long pageBelow(int number) {
    for (int lower = number - 1; lower >= 0; lower--) {
      HandlePage page = pageAt(lower);
      if (page != null) {
        return page.address;
      }
    }
    return Refs.NULL;
  }

  /** Makes a page, or else the root, lead to {@code above}. The snapshot took the root's value. */
  private void link(WriteBarrier barrier, long below, long above) {
    if (below == Refs.NULL) {
      lowestPage.set(0, above);
    } else {
      write(barrier, below, LINK, above);
    }
  }

  private static void write(WriteBarrier barrier, long page, int element, long ref) {
    barrier.write(page, PointerArrays.slot(page, element), element, ref);
  }
}
