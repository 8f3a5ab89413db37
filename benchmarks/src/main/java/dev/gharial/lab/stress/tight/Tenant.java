package dev.gharial.lab.stress.tight;

import dev.gharial.runtime.Mutator;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;

/** One mutator's holdings, and what it does with them in each phase. */
final class Tenant {
  private static final int MOST_HOLDINGS = 400;
  private static final long LEAST_BUDGET = 32 << 10;
  private static final int[] EMPHASES = {1, 1, 1, 8};

  private record Held(Kind kind, Holding holding) {}

  private final Account account;
  private final TightRun run;
  private final SplittableRandom random;
  private final List<Held> held = new ArrayList<>();
  private final Deque<Integer> freeRoots = new ArrayDeque<>();
  private final Statics statics;

  Tenant(Account account) {
    this.account = account;
    run = account.run;
    random = account.random;
    for (int i = 0; i <= MOST_HOLDINGS; i++) {
      freeRoots.add(account.mutator.rootCount());
      for (int root = 0; root < Holding.ROOTS; root++) {
        account.mutator.push(Mutator.NULL);
      }
    }
    statics = new Statics(account, freeRoots.pop());
  }

  /** Its part of the room. The rest covers the rounding of budgets. */
  private long shareBytes() {
    return (run.allowance.roomBytes() - run.ledger.sharedBytes()) / run.mutators * 19 / 20;
  }

  /** Keeps replacing data that fits in its share, until all have asked for twice the limit. */
  void churn(List<Kind> mix) {
    long end = account.requestedBytes() + 2 * run.allowance.limitBytes() / run.mutators;
    addStatics();
    while (account.requestedBytes() < end) {
      long budget = account.anySize(LEAST_BUDGET, Math.max(LEAST_BUDGET, shareBytes() / 2));
      dropTo(shareBytes() - budget);
      step(mix, budget);
    }
  }

  /** Adds data until the heap refuses, and then smaller pieces until it refuses again. */
  void grow(List<Kind> mix) {
    long limit = run.allowance.limitBytes();
    for (long first : new long[] {limit / 8, 8 * Allowance.HOLE_BYTES}) {
      long most = first;
      boolean fits = true;
      while (fits) {
        // With every root taken, each piece replaces another, so only larger ones fill the heap.
        most = freeRoots.isEmpty() ? Math.min(most + most / 64, limit) : most;
        fits = random.nextInt(8) == 0 ? addStatics() : step(mix, account.anySize(most / 16, most));
      }
    }
  }

  /** Drops data until the rest surely fits. */
  void retreat() {
    dropTo(random.nextBoolean() ? 0 : shareBytes());
  }

  /** Asks for all the room that is left, as one array. The other mutators must be waiting. */
  void takeTheRest() {
    long budget = run.allowance.roomBytes() - run.ledger.totalBytes() - Allowance.MOST_SMALL_BYTES;
    if (budget > LEAST_BUDGET) {
      add(Kind.BYTE_ARRAY, budget);
      drop(held.size() - 1);
    }
  }

  void verify() {
    statics.verify();
    for (Held each : held) {
      account.safepoint();
      each.holding().verify();
    }
  }

  /** Draws the kinds for a phase. A skewed mix lets one kind fill the heap. */
  static List<Kind> randomMix(SplittableRandom random) {
    List<Kind> mix = new ArrayList<>();
    for (Kind kind : Kind.values()) {
      int emphasis = EMPHASES[random.nextInt(EMPHASES.length)];
      mix.addAll(Collections.nCopies(kind.weight * emphasis, kind));
    }
    return mix;
  }

  private boolean addStatics() {
    return statics.heldBytes() > shareBytes() / 6
        || account.attempt(() -> statics.build(shareBytes() / 64));
  }

  /** Returns whether the heap had room. */
  private boolean step(List<Kind> mix, long budget) {
    run.beginStep();
    account.safepoint();
    if (!held.isEmpty() && random.nextInt(3) == 0) {
      Holding holding = held.get(random.nextInt(held.size())).holding();
      return account.attempt(() -> holding.change(budget));
    }
    Kind kind = mix.get(random.nextInt(mix.size()));
    long count = held.stream().filter(each -> each.kind() == kind).count();
    return add(count < kind.mostHeld && kind.within(budget) > 0 ? kind : Kind.CONSTRUCTORS, budget);
  }

  private boolean add(Kind kind, long budget) {
    if (freeRoots.isEmpty()) {
      drop(random.nextInt(held.size()));
    }
    Holding holding = kind.create(account, freeRoots.pop());
    held.add(new Held(kind, holding));
    return account.attempt(() -> holding.build(kind.within(budget)));
  }

  /** The newest goes as often as all others, so that data dies both young and old. */
  private void dropTo(long bytes) {
    while (account.heldBytes() > bytes && !held.isEmpty()) {
      drop(random.nextBoolean() ? held.size() - 1 : random.nextInt(held.size()));
    }
  }

  private void drop(int index) {
    Holding holding = held.remove(index).holding();
    account.safepoint();
    holding.verify();
    holding.drop();
    freeRoots.push(holding.root);
  }
}
