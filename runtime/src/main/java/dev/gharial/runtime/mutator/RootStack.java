package dev.gharial.runtime.mutator;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;
import static dev.gharial.runtime.mutator.SpilledRoots.PAGE_SLOTS;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.runtime.threads.StackGuard;
import dev.gharial.runtime.tracing.Roots;

/**
 * A mutator's stack of root slots, addressed by index. No operation is a safepoint.
 *
 * <p>The newest slots are a <em>window</em> in native memory, written with no barrier. A pause
 * scans only that, and the word before it, which leads to the {@link SpilledRoots}. A full window
 * spills half of itself and an empty one takes half back, so a loop at either edge stays cheap.
 */
public final class RootStack extends Padded implements Roots {
  /** The most slots that one stack holds. */
  public static final int MAX_SLOTS = 1 << 26;

  /** The most slots of the window. */
  public static final int WINDOW_SLOTS = 2 * PAGE_SLOTS;

  private static final long PAGE_BYTES = (long) PAGE_SLOTS * WORD_BYTES;

  private final SpilledRoots spilled;
  private final StackGuard guard;
  private final long window;

  private Registers registers;

  RootStack(RootPages pages, WriteBarrier barrier, Registers registers, StackGuard guard) {
    this.guard = guard;
    this.registers = registers;
    spilled = new SpilledRoots(pages, barrier);
    long bytes = (WINDOW_SLOTS + 1L) * WORD_BYTES;
    long link = pages.blocks.allocateMetadata((int) Geometry.blocksFor(bytes));
    Memory.store(link, Refs.NULL);
    window = link + WORD_BYTES;
    reopen();
  }

  void keepIn(Registers next) {
    if (!next.equals(registers)) {
      next.takeWindow(registers);
      registers = next;
    }
  }

  public int size() {
    return registers.rootDepth();
  }

  public int push(long ref) {
    if (!registers.canPushRoot()) {
      spill();
    }
    return registers.pushRoot(ref);
  }

  public long pop() {
    if (!registers.canPopRoot()) {
      lowerWindowTo(requireSpilled(floor() - 1));
    }
    return registers.popRoot();
  }

  public long get(int index) {
    return Memory.load(Refs.address(slot(index)));
  }

  public void set(int index, long ref) {
    if (registers.isInWindow(index)) {
      Memory.store(registers.windowSlot(index), ref);
    } else {
      spilled.set(requireSpilled(index), ref);
    }
  }

  /** Drops every slot from {@code index} on. */
  public void truncate(int index) {
    if (index != size() && !registers.isInWindow(index)) {
      lowerWindowTo(requireSpilled(index));
    }
    registers.rootTop = registers.slotOf(index);
  }

  /** The address of a slot, to be read only, until the stack next grows or shrinks. */
  public long slot(int index) {
    return registers.isInWindow(index)
        ? registers.windowSlot(index)
        : spilled.slot(requireSpilled(index));
  }

  /** The index of the window's first slot. */
  private int floor() {
    return registers.indexOf(window);
  }

  /** The first slot that {@link #forEachRoot} shows. It holds the newest spilled page. */
  private long linkSlot() {
    return window - WORD_BYTES;
  }

  private int requireSpilled(int index) {
    if (index < 0 || index >= floor()) {
      throw new IndexOutOfBoundsException("no root " + index + ": the root stack holds " + size());
    }
    return index;
  }

  private void spill() {
    if (registers.rootLimit == window) {
      throw new IllegalStateException("the mutator or its heap is closed");
    }
    if (size() == MAX_SLOTS) {
      throw new IllegalStateException("the root stack is full at " + MAX_SLOTS + " roots");
    }
    guard.beforeShortPath();
    spilled.addPage(window);
    Memory.copy(window + PAGE_BYTES, window, PAGE_BYTES);
    placeWindow(floor() + PAGE_SLOTS);
  }

  /** Makes the page of a spilled slot the window, and drops all above that page. */
  private void lowerWindowTo(int index) {
    int page = index / PAGE_SLOTS;
    guard.beforeShortPath();
    spilled.takePage(page, window);
    placeWindow(page * PAGE_SLOTS);
  }

  private void placeWindow(int firstIndex) {
    setWindow(firstIndex, PAGE_SLOTS, Math.min(WINDOW_SLOTS, MAX_SLOTS - firstIndex));
    Memory.store(linkSlot(), spilled.newestPage());
  }

  private void setWindow(int floor, int used, int capacity) {
    registers.rootBottom = window;
    registers.rootTop = window + (long) used * WORD_BYTES;
    registers.rootLimit = window + (long) capacity * WORD_BYTES;
    registers.rootOrigin = window - (long) floor * WORD_BYTES;
  }

  /** Undoes {@link #abandon}, for the capability's next holder. */
  void reopen() {
    setWindow(0, 0, WINDOW_SLOTS);
  }

  /** Forgets the stack's memory as its mutator closes, so that a later push cannot write to it. */
  void abandon() {
    setWindow(0, 0, 0);
  }

  @Override
  public void forEachRoot(SlotVisitor visitor) {
    visitor.visit(linkSlot(), registers.rootTop);
  }
}
