package dev.gharial.runtime.nonmoving;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.layout.Stacks;
import dev.gharial.kernels.layout.StaticMarks;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.kernels.memory.WordStack;
import dev.gharial.runtime.threads.StackGuard;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** One capability's half of the snapshot barrier: the references that it has overwritten. */
public final class UpdateRememberedSet extends Padded {
  private final MarkBitmap bitmap;
  private final int level;
  private final WordStack chunk;
  private final SlotVisitor recordSlots = this::recordSlots;

  private final LongConsumer record = this::record;

  /** The epoch being marked, or 0. It changes only while the mutators are stopped. */
  private int epoch;

  private long cycle;
  private boolean exact;
  private @Nullable LongPredicate leftUnmarked;
  private Consumer<WordStack> marker = entries -> {};
  private BooleanSupplier relief = () -> false;
  private StackGuard stack = new StackGuard();
  private Runnable onFlush = () -> {};

  /** Makes a set that records nothing until a cycle begins. */
  public UpdateRememberedSet(MarkBitmap bitmap, int level, ChunkSource chunks) {
    this.bitmap = bitmap;
    this.level = level;
    chunk = new WordStack(chunks);
  }

  /** Sets the guard of the mutator that owns this. The heap is not open yet. */
  public void guardWith(StackGuard guard) {
    stack = guard;
  }

  void sendTo(Consumer<WordStack> receiver) {
    marker = receiver;
  }

  /** Sets what keeps the entries handed over within bounds, and says whether they are many. */
  void relieveWith(BooleanSupplier action) {
    relief = action;
  }

  void setEpoch(int markingEpoch, long cycleNumber) {
    cycle = cycleNumber;
    epoch = markingEpoch;
    exact = false;
    leftUnmarked = null;
  }

  /**
   * Stops recording what the marker would pass over: objects promoted since the snapshot, and
   * marked static objects and regions. They could fill the budget of every final synchronisation.
   * It takes the snapshot cursors, so they must all be set.
   */
  void becomeExact() {
    exact = true;
  }

  /**
   * Stops recording some static objects too, for the rest of the cycle. The mutators are stopped.
   */
  void leaveUnmarked(LongPredicate statics) {
    becomeExact();
    leftUnmarked = statics;
  }

  private boolean needsNoMark(long ref) {
    long cursor = SnapshotCursors.of(ref);
    if (cursor == SnapshotCursors.STATIC) {
      return StaticMarks.isMarked(Refs.address(ref), cycle)
          || (leftUnmarked != null && leftUnmarked.test(ref));
    }
    return bitmap.survives(Marking.identityOf(ref), epoch);
  }

  /** The mutator's side of the handshake of {@link Stacks}. */
  public void beforeWritingStack(long stackChunk) {
    if (isEnabled() && Spaces.level(stackChunk) == level && !Stacks.isScanned(stackChunk, cycle)) {
      Stacks.scanOnce(stackChunk, cycle, recordSlots);
      while (!Stacks.isScanned(stackChunk, cycle)) {
        Thread.yield();
      }
    }
  }

  public boolean isEnabled() {
    return epoch != 0;
  }

  /**
   * Keeps the snapshot invariant: what was reachable when marking began is marked when it ends.
   *
   * <p>Without this, a mutator could load B from A.f and then clear A.f before the marker reaches
   * A, and B would be swept while still in use. Every overwrite is recorded, not only the first to
   * a clean object, since an object can stay dirty across the snapshot. A young referent needs no
   * record: what it led to was queued at the snapshot. See {@code SnapshotBarrierTest}.
   */
  public void record(long ref) {
    if (Spaces.level(ref) == level && bitmap.get(ref) != epoch && !(exact && needsNoMark(ref))) {
      if (chunk.isChunkFull()) {
        flushFull();
      }
      chunk.push(ref);
    }
  }

  /** A run of writes may reach no safepoint, so this is where it keeps to its share of memory. */
  private void flushFull() {
    stack.beforeBarrierPath();
    flush();
    if (relief.getAsBoolean()) {
      becomeExact();
    }
  }

  /** {@link #record}, as a value that need not be allocated again. */
  LongConsumer queue() {
    return record;
  }

  /** Records what each slot holds. */
  public SlotVisitor recorder() {
    return recordSlots;
  }

  private void recordSlots(long first, long end) {
    for (long slot = first; slot < end; slot += Memory.WORD_BYTES) {
      record(Memory.load(slot));
    }
  }

  /** Sets what to do whenever entries have been handed over. The heap is not yet open. */
  public void onFlush(Runnable action) {
    onFlush = action;
  }

  /** Hands the entries to the marker. */
  public void flush() {
    if (!chunk.isEmpty()) {
      marker.accept(chunk);
      onFlush.run();
    }
  }
}
