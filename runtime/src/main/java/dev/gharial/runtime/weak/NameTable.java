package dev.gharial.runtime.weak;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.WordStack;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.WriteBarrier;
import dev.gharial.runtime.objects.Allocation;
import dev.gharial.runtime.tracing.Relocations;
import dev.gharial.runtime.tracing.Tracers;
import dev.gharial.runtime.tracing.Tracing;
import dev.gharial.runtime.tracing.WeakProcessor;
import dev.gharial.runtime.verify.CheckFailedException;
import java.util.Arrays;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;

/**
 * One heap's stable names. A name is a heap object with a number; it is indexed by its referent's
 * address for as long as both live, and keeps neither alive.
 *
 * <p>There is an index for each level, and a name is in that of the younger of the two objects. A
 * copying collection rebuilds only the indexes of the levels that it collects.
 */
public final class NameTable implements WeakProcessor {
  private static final long HEADER =
      InfoTables.pointersFirst("StableName", ClosureType.STABLE_NAME, 0, 0, 3);
  private static final int NUMBER = 0;
  private static final int REFERENT = 1;
  private static final int LINK = 2;
  private static final long BYTES = (LINK + 2L) * Memory.WORD_BYTES;
  private static final int BUCKETS_PER_STEP = 16;
  private static final int NOT_CLEARING = -1;

  private final Tracing copying;
  private final Tracing marking;
  private final int top;
  private final AddressIndex[] byLevel;
  private final WordStack moving;
  private final LongPredicate survives = this::keepThroughCycle;
  private final Relocations candidates;
  private LongConsumer snapshotQueue = ref -> {};
  private final LongConsumer queueBoth = name -> both(name, snapshotQueue);
  private long lastNumber;

  /** The next bucket of the oldest index to be cleared of what the cycle found dead. */
  private int clearing = NOT_CLEARING;

  public NameTable(Tracers tracers, BlockAllocator blocks) {
    copying = tracers.copying();
    marking = tracers.marking();
    top = tracers.oldestLevel();
    byLevel = new AddressIndex[top + 1];
    Arrays.setAll(byLevel, level -> new AddressIndex(blocks, LINK, NameTable::referent));
    moving = new WordStack(blocks);
    candidates = tracers.relocations();
    candidates.onTurn(Relocations.Table.STABLE_NAMES, this::unfile);
  }

  private static long referent(long name) {
    return Memory.load(Refs.field(name, REFERENT));
  }

  /** A number that no other name of this heap has had. */
  public static long numberOf(long name) {
    return Memory.load(Refs.field(name, NUMBER));
  }

  /** Returns the object's name, making one if it has none. */
  public long nameOf(Allocation allocation, Capability capability, long ref) {
    long existing = find(capability.barrier, ref);
    if (existing != 0) {
      return existing;
    }
    int kept = capability.roots.push(ref);
    try {
      return register(
          capability.barrier, allocation.zeroed(HEADER, BYTES), capability.roots.get(kept));
    } finally {
      capability.roots.truncate(kept);
    }
  }

  private synchronized long register(WriteBarrier barrier, long name, long ref) {
    // Another mutator may have named the object while this one was allocating.
    long existing = find(barrier, ref);
    if (existing != 0) {
      return existing;
    }
    Memory.store(Refs.field(name, NUMBER), ++lastNumber);
    file(name, ref);
    return name;
  }

  private synchronized long find(WriteBarrier barrier, long ref) {
    for (int level = Spaces.NURSERY; level <= Math.min(Spaces.level(ref), top); level++) {
      long name = byLevel[level].find(ref);
      if (name != 0 && clearing != NOT_CLEARING && !survivesCycle(name)) {
        byLevel[level].remove(ref);
      } else if (name != 0) {
        return barrier.afterUntracedRead(name);
      }
    }
    return 0;
  }

  private void file(long name, long ref) {
    Memory.store(Refs.field(name, REFERENT), ref);
    int level = Math.min(Spaces.level(name), Spaces.level(ref));
    byLevel[level].add(name);
    if (level == top) {
      deferIfCandidate(name);
    }
  }

  private void deferIfCandidate(long name) {
    long segment = candidates.earlier(candidates.earlier(0, name), referent(name));
    if (segment != 0) {
      candidates.defer(Relocations.Table.STABLE_NAMES, name, segment);
    }
  }

  /** Takes an old name out of its index for a step of compaction, unless it was deferred twice. */
  private synchronized void unfile(long name) {
    if (byLevel[top].remove(referent(name)) != 0) {
      moving.push(name);
    }
  }

  private boolean keepThroughCycle(long name) {
    boolean kept = survivesCycle(name);
    if (kept) {
      deferIfCandidate(name);
    }
    return kept;
  }

  @Override
  public synchronized void afterCopying(int oldest) {
    // An index is linked through the old copies, whose fields are intact behind their headers.
    for (int level = Spaces.NURSERY; level <= oldest; level++) {
      for (long name = byLevel[level].dismantle(); name != 0; name = byLevel[level].dismantle()) {
        moving.push(name);
      }
    }
    for (long name = moving.pop(); name != 0; name = moving.pop()) {
      if (copying.isReached(name) && copying.isReached(referent(name))) {
        file(copying.locate(name), copying.locate(referent(name)));
      }
    }
  }

  /** The cycle clears only the oldest index, so it must keep what the younger ones point to. */
  @Override
  public void snapshot(LongConsumer keep) {
    snapshotQueue = keep;
    for (int level = Spaces.NURSERY; level < top; level++) {
      byLevel[level].forEach(queueBoth);
    }
  }

  private static void both(long name, LongConsumer action) {
    action.accept(name);
    action.accept(referent(name));
  }

  @Override
  public synchronized void afterMarking() {
    clearing = 0;
  }

  @Override
  public synchronized boolean stepClearing() {
    for (int i = 0; i < BUCKETS_PER_STEP && clearing != NOT_CLEARING; i++) {
      if (clearing < byLevel[top].buckets()) {
        byLevel[top].retain(clearing++, survives);
      } else {
        clearing = NOT_CLEARING;
      }
    }
    return clearing != NOT_CLEARING;
  }

  private boolean survivesCycle(long name) {
    return marking.isReached(name) && marking.isReached(referent(name));
  }

  @Override
  public synchronized void forEachUntraced(LongConsumer action) {
    for (AddressIndex index : byLevel) {
      index.forEach(
          name -> {
            if (clearing == NOT_CLEARING || survivesCycle(name)) {
              both(name, action);
              if (index.find(referent(name)) != name) {
                throw new CheckFailedException("a stable name is not found by its object", name);
              }
            }
          });
    }
  }
}
