package dev.gharial.runtime.mutator;

import dev.gharial.kernels.evacuate.RememberedSet;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.nonmoving.UpdateRememberedSet;

/**
 * Every pointer write to an existing object: it tells the snapshot barrier what is lost, and the
 * remembered set what now points to a younger generation or an evacuation candidate. A young holder
 * needs neither.
 *
 * <p>Stores are releases, which pair with a reader's acquire so that it sees the referent's fields.
 */
public final class WriteBarrier {
  /** The index to give for a slot that has no card. */
  public static final int NO_CARD = -1;

  private final RememberedSet remembered;
  private final UpdateRememberedSet updates;

  WriteBarrier(RememberedSet remembered, UpdateRememberedSet updates) {
    this.remembered = remembered;
    this.updates = updates;
  }

  /** Writes a slot of {@code holder}; {@code index} is its place in an array with cards. */
  public void write(long holder, long slot, int index, long value) {
    int level = Spaces.level(holder);
    if (level > Spaces.AGED) {
      if (updates.isEnabled()) {
        updates.record(Memory.load(slot));
      }
      remember(holder, level, index, value);
    }
    Memory.storeRelease(slot, value);
  }

  /** As {@link #write} if the slot holds {@code expected}. Returns what it held. */
  public long compareAndExchange(long holder, long slot, int index, long expected, long value) {
    // Pairs with another mutator's release or update, since the caller may read what is found.
    long found = Memory.loadAcquire(slot);
    if (found != expected) {
      return found;
    }
    // The barrier comes first, since it may throw. If the exchange then fails, it has done no harm.
    int level = Spaces.level(holder);
    if (level > Spaces.AGED) {
      if (updates.isEnabled()) {
        updates.record(found);
      }
      remember(holder, level, index, value);
    }
    return Memory.compareAndExchange(slot, expected, value);
  }

  /**
   * To be called before a new header takes away an object's pointers, as when a thunk is updated.
   */
  public void beforeRetyping(long object, long header) {
    if (updates.isEnabled() && Spaces.level(object) > Spaces.AGED) {
      Closures.forEachPointer(object, header, updates.recorder());
    }
  }

  /** Lets the caller write a stack chunk in any way, with no barrier, until its next safepoint. */
  public void beforeWritingStack(long chunk) {
    if (Spaces.level(chunk) > Spaces.AGED) {
      updates.beforeWritingStack(chunk);
      remembered.rememberObject(chunk);
    }
  }

  /** To be called before slots stop being part of their object, as when an array shrinks. */
  public void beforeDropping(long first, long end) {
    if (updates.isEnabled()) {
      updates.recorder().visit(first, end);
    }
  }

  /**
   * The read barrier, for a reference that the marker would not have followed, such as a weak
   * pointer's value. Its object may have been unreachable at the snapshot, and is in use now.
   */
  public long afterUntracedRead(long ref) {
    if (updates.isEnabled()) {
      updates.record(ref);
    }
    return ref;
  }

  private void remember(long holder, int level, int index, long value) {
    if (Spaces.isBelow(value, level)) {
      if (index == NO_CARD) {
        remembered.rememberObject(holder);
      } else {
        remembered.rememberCard(holder, index);
      }
    }
  }
}
