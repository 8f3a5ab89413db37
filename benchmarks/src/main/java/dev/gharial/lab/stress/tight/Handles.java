package dev.gharial.lab.stress.tight;

import dev.gharial.runtime.Handle;
import dev.gharial.runtime.HeapExhaustedException;
import dev.gharial.runtime.StableReferences;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.LongSupplier;

/** Handles or stable pointers, in batches that each share a box. */
final class Handles extends Holding {
  private static final int MOST_BATCHES = 10;

  private record Entry(LongSupplier get, Runnable free) {}

  private final List<Entry> entries = new ArrayList<>();
  private final long stamp = random.nextLong();
  private final HandlePages pages;
  private final LongFunction<Entry> newEntry;

  Handles(Account account, int root, boolean stable) {
    super(account, root);
    pages = stable ? account.run.stablePages : account.run.handlePages;
    newEntry = stable ? this::newStablePointer : this::newHandle;
  }

  private Entry newHandle(long ref) {
    Handle handle = mutator.newHandle(ref);
    return new Entry(() -> mutator.get(handle), () -> mutator.free(handle));
  }

  private Entry newStablePointer(long ref) {
    StableReferences stable = mutator.stableReferences();
    long pointer = stable.newPointer(ref);
    return new Entry(() -> stable.get(pointer), () -> stable.free(pointer));
  }

  @Override
  void build(long budget) {
    for (int left = 1 + random.nextInt(MOST_BATCHES); left > 0; left--) {
      long box = newBox(stamp + entries.size() / BATCH);
      do {
        add(box);
      } while (entries.size() % BATCH != 0);
      account.safepoint();
    }
  }

  private void add(long box) {
    pages.claim();
    try {
      entries.add(newEntry.apply(box));
    } catch (HeapExhaustedException e) {
      pages.free();
      throw e;
    }
  }

  @Override
  void change(long budget) {
    freeAll();
    build(budget);
  }

  private void freeAll() {
    while (!entries.isEmpty()) {
      entries.getLast().free().run();
      entries.removeLast();
      pages.free();
      if (entries.size() % BATCH == 0) {
        account.safepoint();
      }
    }
    release(heldBytes());
  }

  @Override
  void verify() {
    for (int i = 0; i < entries.size(); i++) {
      expect(mutator.getWord(entries.get(i).get().getAsLong(), 0), stamp + i / BATCH, "an entry");
    }
  }

  @Override
  void drop() {
    freeAll();
  }
}
