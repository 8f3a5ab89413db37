package dev.gharial.lab.stress.tight;

/**
 * The holdings that can be dropped. A mutator has few of those for which the allowance is generous,
 * or they would excuse any exhaustion.
 */
enum Kind {
  CONSTRUCTORS(4, Kind.MANY),
  RECORDS(2, Kind.MANY),
  SMALL_ARRAYS(2, Kind.MANY),
  PINNED_AMONG_PLAIN(1, 2),
  BYTE_ARRAY(2, Kind.MANY),
  POINTER_ARRAY(2, Kind.MANY),
  REGION(1, 3),
  WEAK_OBJECTS(1, 8),
  DEEP_STACK(1, 1),
  HANDLES(1, 1),
  STABLE_POINTERS(1, 1);

  private static final int MANY = Integer.MAX_VALUE;
  private static final int MOST_PINNED = 4;

  final int weight;
  final int mostHeld;

  Kind(int weight, int mostHeld) {
    this.weight = weight;
    this.mostHeld = mostHeld;
  }

  /** Returns the part of a budget that this kind uses, or 0 if it is too small. */
  long within(long budget) {
    return switch (this) {
      case REGION -> budget < Allowance.EMPTY_REGION_BYTES ? 0 : budget;
      case WEAK_OBJECTS -> Math.min(budget, 256 << 10);
      default -> budget;
    };
  }

  Holding create(Account account, int root) {
    return switch (this) {
      case CONSTRUCTORS -> new Constructors(account, root);
      case RECORDS -> Records.of(account, root);
      case SMALL_ARRAYS -> new SmallArrays(account, root, 0);
      case PINNED_AMONG_PLAIN -> new SmallArrays(account, root, MOST_PINNED);
      case BYTE_ARRAY -> new ByteArray(account, root);
      case POINTER_ARRAY -> new PointerArray(account, root);
      case REGION -> new Region(account, root);
      case WEAK_OBJECTS -> new WeakObjects(account, root);
      case DEEP_STACK -> new DeepStack(account, root);
      case HANDLES -> new Handles(account, root, false);
      case STABLE_POINTERS -> new Handles(account, root, true);
    };
  }
}
