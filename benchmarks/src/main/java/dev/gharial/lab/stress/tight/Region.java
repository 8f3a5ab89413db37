package dev.gharial.lab.stress.tight;

import dev.gharial.runtime.CompactRegions;
import dev.gharial.runtime.Mutator;

/** A list that moves into a compact region, a piece at a time. The spare root has the region. */
final class Region extends Constructors {
  private static final long MOST_PIECE_BYTES = 512 << 10;

  private final CompactRegions regions = mutator.compactRegions();

  /** The size of the nodes that are not yet in the region, and what they count. */
  private long looseBytes;

  private long looseCost;

  Region(Account account, int root) {
    super(account, root);
  }

  @Override
  void build(long budget) {
    long end = heldBytes() + budget;
    if (mutator.getRoot(spareRoot) == Mutator.NULL) {
      mutator.setRoot(spareRoot, allocate(Allowance.EMPTY_REGION_BYTES, regions::create));
    }
    // A piece and its copy are both live for a moment.
    for (long most; (most = (end - heldBytes()) / 3) > 4 * Allowance.MOST_SMALL_BYTES; ) {
      super.build(
          account.anySize(4 * Allowance.MOST_SMALL_BYTES, Math.min(most, MOST_PIECE_BYTES)));
      mutator.setRoot(root, allocate(Allowance.inRegion(looseBytes), this::addLoose));
      release(looseCost);
      looseBytes = 0;
      looseCost = 0;
    }
  }

  private long addLoose() {
    long region = mutator.getRoot(spareRoot);
    long list = mutator.getRoot(root);
    return random.nextBoolean() ? regions.add(region, list) : regions.addWithSharing(region, list);
  }

  @Override
  void prepend(long id) {
    super.prepend(id);
    looseBytes += size(id);
    looseCost += cost(id);
  }

  @Override
  void change(long budget) {
    build(budget);
  }
}
