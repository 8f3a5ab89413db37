package dev.gharial.runtime;

import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/**
 * What {@link WarmUp} does with an embedder's objects. It takes the rare branches of the hot loops
 * too, because C2 leaves out a branch that it has never seen taken and would deoptimise in a pause.
 */
final class WarmUpExercise {
  /**
   * Without a target the special objects are rare, so that the compiler gets to the hot loops
   * first.
   */
  private static final int ROUNDS_PER_SPECIAL = 32;

  private static final int SLOTS = 6000;
  private static final int SLOTS_PER_LOOK = 50;
  private static final int MESSAGES = 2000;
  private static final int KINDS = 12;
  private static final int SPECIAL_KINDS = 4;
  private static final int SPECIAL_SHARE = 32;

  private static final Shape BOX = Shape.of("warm-up box", 0, 1);
  private static final Shape LINK = Shape.of("warm-up link", 1, 1).numbered(1);
  private static final Shape PAIR = Shape.of("warm-up pair", 2, 0);
  private static final Shape NODE = Shape.of("warm-up node", 4, 1);
  private static final Shape MIXED = Shape.of("warm-up mixed", "wpwp");
  private static final Shape WIDE = Shape.of("warm-up wide", "wp".repeat(33));

  private final Mutator mutator;
  private final BooleanSupplier goOn;
  private final SplittableRandom random = new SplittableRandom(0);
  private final int table;
  private final int shared;
  private final int compacted;
  private final long constant;

  WarmUpExercise(Mutator mutator, BooleanSupplier goOn) {
    this.mutator = mutator;
    this.goOn = goOn;
    table = mutator.push(mutator.newArray(SLOTS, Mutator.NULL));
    shared = mutator.push(mutator.newArray(MESSAGES, Mutator.NULL));
    constant = mutator.staticObjects().construct(BOX, 0);
    mutator.push(tree(1));
    long region = mutator.compactRegions().create();
    compacted = mutator.push(mutator.compactRegions().add(region, mutator.pop()));
  }

  void run(boolean thorough) {
    for (int rounds = 0; goOn.getAsBoolean(); rounds++) {
      round(thorough || rounds % ROUNDS_PER_SPECIAL == 0);
    }
  }

  private void round(boolean withSpecial) {
    // Only a root holds this chain, so its links age, and new ones point to aged ones.
    int chain = mutator.push(Mutator.NULL);
    for (int i = 0; i < SLOTS; i++) {
      if (i % SLOTS_PER_LOOK == 0 && !goOn.getAsBoolean()) {
        return;
      }
      long object = make(random.nextInt(KINDS));
      mutator.setElement(mutator.getRoot(table), random.nextInt(SLOTS), object);
      mutator.setRoot(
          chain, mutator.construct(PAIR, mutator.getRoot(chain), mutator.getRoot(chain)));
    }
    mutator.popTo(chain);
    for (int i = 0; withSpecial && i < SLOTS / SPECIAL_SHARE; i++) {
      long object = special(i % SPECIAL_KINDS);
      mutator.setElement(mutator.getRoot(table), random.nextInt(SLOTS), object);
    }
    long copy = mutator.newArray(SLOTS, Mutator.NULL);
    mutator.copyElements(mutator.getRoot(table), 0, copy, 0, SLOTS);
    mutator.setRoot(table, copy);
    if (withSpecial) {
      keepMessages();
      shareOne();
    }
  }

  /** Points many cards at one young object, and has them collected while that is all they hold. */
  private void shareOne() {
    mutator.collectMinor();
    long young = tree(0);
    for (int i = 0; i < MESSAGES; i++) {
      mutator.setElement(mutator.getRoot(shared), i, i % KINDS == 0 ? constant : young);
    }
    mutator.collectMinor();
  }

  /** Byte arrays that all survive for a while, so that the later ones are pretenured. */
  private void keepMessages() {
    int kept = mutator.push(mutator.newArray(MESSAGES, Mutator.NULL));
    for (int i = 0; i < MESSAGES; i++) {
      long message = mutator.newBytes(300 + random.nextInt(1500), (byte) i);
      mutator.setElement(mutator.getRoot(kept), i, message);
    }
    mutator.popTo(kept);
  }

  private long make(int kind) {
    return switch (kind) {
      case 0 -> mutator.newBytes(random.nextInt(random.nextInt(64) == 0 ? 5000 : 1200), (byte) 1);
      case 1 -> mutator.newVariable(tree(1));
      case 2 -> mutator.newArray(random.nextInt(20), tree(0));
      case 3 -> mutator.newSmallArray(random.nextInt(8), tree(0));
      case 4 -> mutator.construct(MIXED, 0, tree(1), 0, Mutator.NULL);
      case 5 -> random.nextInt(8) == 0 ? mutator.allocate(WIDE) : overwrite();
      case 6 -> overwrite();
      case 7 -> list();
      default -> tree(random.nextInt(4));
    };
  }

  private long special(int kind) {
    long other = mutator.getElement(mutator.getRoot(table), random.nextInt(SLOTS));
    long some = other == Mutator.NULL ? constant : other;
    return switch (kind) {
      case 0 -> mutator.foreignMemory().newPinnedBytes(random.nextInt(100), Long.BYTES);
      case 1 -> mutator.stableReferences().nameOf(some);
      case 2 -> mutator.construct(PAIR, constant, mutator.getRoot(compacted));
      default -> weakChain(some);
    };
  }

  /** Two weak pointers, of which one keeps the key of the other alive. */
  private long weakChain(long key) {
    int kept = mutator.push(key);
    long inner = tree(0);
    mutator.push(inner);
    mutator.weakPointers().create(mutator.getRoot(kept), inner);
    inner = mutator.pop();
    mutator.popTo(kept);
    return mutator.weakPointers().create(inner, inner);
  }

  private long tree(int depth) {
    if (depth == 0) {
      return mutator.construct(BOX, 0);
    }
    mutator.push(tree(depth - 1));
    long right = tree(depth - 1);
    long left = mutator.pop();
    return depth % 2 == 0
        ? mutator.construct(NODE, left, right, left, Mutator.NULL, depth)
        : mutator.construct(PAIR, left, right);
  }

  private long list() {
    long list = Mutator.NULL;
    for (int i = random.nextInt(8); i >= 0; i--) {
      list = mutator.construct(LINK, list, i);
    }
    return list;
  }

  /** Points an existing object at one that a root also holds, and returns that one. */
  private long overwrite() {
    long young = tree(1);
    long holder = mutator.getElement(mutator.getRoot(table), random.nextInt(SLOTS));
    ObjectKind kind = holder == Mutator.NULL ? ObjectKind.BYTES : mutator.kindOf(holder);
    if (kind == ObjectKind.VARIABLE) {
      mutator.setVariable(holder, young);
    } else if (kind == ObjectKind.CONSTRUCTOR && mutator.shapeOf(holder).isPointer(0)) {
      mutator.setPointer(holder, 0, young);
    } else if (kind == ObjectKind.SMALL_ARRAY && mutator.length(holder) > 0) {
      mutator.setElement(holder, 0, young);
    }
    return mutator.construct(PAIR, young, holder);
  }
}
