package dev.gharial.runtime.mutator;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import java.util.Arrays;

/**
 * The older part of a {@link RootStack}, in full {@link RootPages}.
 *
 * <h2>Note: spare pages</h2>
 *
 * <p>No root leads to a page that has been dropped, so the next major collection frees it. Until
 * that one begins the page may be used again: it was reachable at the latest snapshot, or is newer,
 * and so outlives any cycle under way. Without this, a loop that only pushes and pops would take
 * new pages for ever, since it reaches no safepoint. See {@code DeepRootsTest}.
 */
final class SpilledRoots {
  /** With its link and its cards, a page all but fills two blocks. */
  static final int PAGE_SLOTS = 1000;

  private final RootPages source;
  private final WriteBarrier barrier;
  private long[] pages = new long[16];
  private int inUse;

  /** The pages in use and the spare ones above them. */
  private int known;

  /** How many major collections had begun when the spare pages were dropped. */
  private long majors;

  SpilledRoots(RootPages source, WriteBarrier barrier) {
    this.source = source;
    this.barrier = barrier;
  }

  /** The page that leads to all the others in use, or null. */
  long newestPage() {
    return inUse == 0 ? Refs.NULL : pages[inUse - 1];
  }

  long slot(int index) {
    return PointerArrays.slot(pages[index / PAGE_SLOTS], index % PAGE_SLOTS);
  }

  void set(int index, long ref) {
    write(pages[index / PAGE_SLOTS], index % PAGE_SLOTS, ref);
  }

  /** Adds a page with what the slots from {@code first} on hold. */
  void addPage(long first) {
    forgetCollectedPages();
    if (inUse == known) {
      if (known == pages.length) {
        pages = Arrays.copyOf(pages, 2 * known);
      }
      pages[known] = source.create(PAGE_SLOTS, Refs.NULL, newestPage());
      known++;
    }
    long page = pages[inUse];
    for (int i = 0; i < PAGE_SLOTS; i++) {
      write(page, i, Memory.load(first + (long) i * WORD_BYTES));
    }
    inUse++;
  }

  /** Moves a page's contents to the slots from {@code first} on. It and all later ones go. */
  void takePage(int number, long first) {
    forgetCollectedPages();
    long page = pages[number];
    Memory.copy(PointerArrays.slot(page, 0), first, (long) PAGE_SLOTS * WORD_BYTES);
    // Its dirty cards would have young objects promoted after they were popped.
    for (int i = 0; i < PAGE_SLOTS; i++) {
      write(page, i, Refs.NULL);
    }
    inUse = number;
  }

  private void forgetCollectedPages() {
    long now = source.majorCollections();
    if (now != majors) {
      majors = now;
      known = inUse;
    }
  }

  private void write(long page, int element, long ref) {
    barrier.write(page, PointerArrays.slot(page, element), element, ref);
  }
}
