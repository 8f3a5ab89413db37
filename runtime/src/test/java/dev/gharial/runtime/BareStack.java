package dev.gharial.runtime;

import dev.gharial.kernels.layout.Frames;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Stacks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.objects.Allocation;
import java.util.BitSet;

/** A stack chunk with one frame of one word, and no thread. It is large, so it never moves. */
final class BareStack {
  private static final int BYTES = 4096;
  private static final int FRAME_WORDS = 2;

  final long chunk;
  private final HeapFixture fixture;
  private final long frame;

  /** Makes an empty chunk, and pushes it on the mutator's roots. */
  BareStack(HeapFixture fixture) {
    this.fixture = fixture;
    chunk = Allocation.of(fixture.heap.storage.allocator, fixture.capability(), null).raw(BYTES);
    Stacks.initialize(chunk, BYTES);
    fixture.mutator.push(chunk);
    frame = chunk + BYTES - FRAME_WORDS * Long.BYTES;
  }

  /** Replaces the frame, as a running thread would. */
  void setFrame(long word, boolean isPointer) {
    BitSet pointers = new BitSet();
    pointers.set(1, isPointer);
    long descriptor = fixture.heap.storage.blocks.allocateMetadata(1);
    fixture.capability().barrier.beforeWritingStack(chunk);
    Memory.store(frame, Frames.describe(descriptor, FRAME_WORDS, pointers, Refs.NULL, 0));
    Memory.store(Refs.field(frame, 0), word);
    Stacks.setTop(chunk, frame);
  }

  long word() {
    return Memory.load(Refs.field(frame, 0));
  }
}
