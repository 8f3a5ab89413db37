package dev.gharial.lab.stress.tight;

import dev.gharial.runtime.Finalizer;
import dev.gharial.runtime.HeapExhaustedException;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;
import java.lang.foreign.Arena;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;

/** Keys, each with a weak pointer, one with a finalizer, a stable name or a foreign pointer. */
final class WeakObjects extends Chain {
  private enum Sort {
    WEAK,
    FINALIZED,
    NAME,
    FOREIGN
  }

  private static final Sort[] SORTS = Sort.values();
  private static final Shape NODE = Shape.of("Keyed", 3, 2);
  private static final int KEY = 1;
  private static final int SPECIAL = 2;
  private static final int NAME_NUMBER = 4;

  private static final long NODE_BYTES = 48;
  private static final long WEAK_BYTES = 64;
  private static final long NAME_BYTES = 32;
  private static final long FOREIGN_BYTES = 32;

  /** Every foreign pointer has this empty string, which its finalizer only reads. */
  private static final MemorySegment EMPTY = Arena.global().allocate(8);

  private static final MemorySegment STRLEN =
      Linker.nativeLinker().defaultLookup().findOrThrow("strlen");

  WeakObjects(Account account, int root) {
    super(account, root, 0, 3);
  }

  private static Sort sort(long id) {
    return SORTS[Math.floorMod(id, SORTS.length)];
  }

  @Override
  long cost(long id) {
    return allowance.object(NODE_BYTES)
        + switch (sort(id)) {
          case WEAK -> keyed(WEAK_BYTES);
          case FINALIZED -> 0;
          case NAME -> keyed(NAME_BYTES);
          case FOREIGN -> keyed(WEAK_BYTES) + allowance.object(FOREIGN_BYTES);
        };
  }

  private long keyed(long bytes) {
    return allowance.object(BOX_BYTES) + allowance.object(bytes) + Allowance.TABLE_ENTRY_BYTES;
  }

  @Override
  long newNode(long id) {
    long key = mutator.construct(BOX, id);
    mutator.setRoot(spareRoot, key);
    try {
      long special =
          switch (sort(id)) {
            case WEAK -> mutator.weakPointers().create(key, key);
            case FINALIZED -> newFinalized(key, id);
            case NAME -> mutator.stableReferences().nameOf(key);
            case FOREIGN -> mutator.foreignMemory().newForeignPointer(EMPTY, STRLEN);
          };
      long number = sort(id) == Sort.NAME ? mutator.stableReferences().numberOf(special) : 0;
      return mutator.construct(NODE, Mutator.NULL, mutator.getRoot(spareRoot), special, id, number);
    } finally {
      mutator.setRoot(spareRoot, Mutator.NULL);
    }
  }

  /** The key is the environment, so it counts until the finalizer has run. */
  private long newFinalized(long key, long id) {
    TightRun run = account.run;
    long cost = keyed(WEAK_BYTES);
    Finalizer finalizer =
        (own, environment) ->
            run.guard(
                () -> {
                  expect(own.getWord(environment, 0), id, "a finalizer's environment");
                  run.ledger.releaseShared(cost);
                });
    run.ledger.chargeShared(cost);
    try {
      return mutator.weakPointers().create(key, key, finalizer, key);
    } catch (HeapExhaustedException e) {
      run.ledger.releaseShared(cost);
      throw e;
    }
  }

  @Override
  void verifyNode(long node, long id) {
    long key = mutator.getPointer(node, KEY);
    long special = mutator.getPointer(node, SPECIAL);
    expect(mutator.getWord(key, 0), id, "a key");
    switch (sort(id)) {
      case WEAK, FINALIZED -> expect(mutator.weakPointers().get(special), key, "a weak value");
      case NAME ->
          expect(
              mutator.stableReferences().numberOf(special),
              mutator.getWord(node, NAME_NUMBER),
              "a stable name's number");
      case FOREIGN ->
          expect(
              mutator.foreignMemory().segmentOf(special).address(),
              EMPTY.address(),
              "a foreign address");
    }
  }
}
