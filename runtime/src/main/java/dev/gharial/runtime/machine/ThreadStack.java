package dev.gharial.runtime.machine;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Frames;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Stacks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.code.Op;
import dev.gharial.runtime.mutator.WriteBarrier;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.profile.Recorder;
import org.jspecify.annotations.Nullable;

/** The stack of the thread that a worker is running, while the interpreter is not. */
final class ThreadStack {
  private static final int SPARE_CHUNKS = 8;

  /**
   * A masked thread may use this many times {@code -K}. So a handler, or a section that must not be
   * cut short, can finish on a stack that is nearly full, and endless recursion in one still ends.
   */
  private static final int MASKED_FACTOR = 2;

  private final Worker worker;
  private final Image image;
  private final WriteBarrier barrier;
  private final @Nullable Recorder recorder;
  private final long chunkBytes;
  private final long bufferBytes;
  private final long mostBytes;
  private long spareBytes;

  ThreadStack(Worker worker, Settings settings, @Nullable Recorder recorder) {
    this.recorder = recorder;
    this.worker = worker;
    image = worker.image;
    barrier = worker.capability.barrier;
    chunkBytes = Memory.alignUp(settings.get(Flags.STACK_CHUNK), WORD_BYTES);
    bufferBytes = settings.get(Flags.STACK_BUFFER);
    long limit = settings.get(Flags.MAX_STACK);
    mostBytes = limit == 0 ? Long.MAX_VALUE / MASKED_FACTOR : limit;
  }

  long chunk() {
    return Fields.get(worker.thread(), Threads.STACK);
  }

  /** The newest chunk, which may be written until the next safepoint. */
  long dirtyChunk() {
    long chunk = chunk();
    barrier.beforeWritingStack(chunk);
    return chunk;
  }

  long top() {
    return Stacks.top(chunk());
  }

  int topKind() {
    return Frames.returnTo(top());
  }

  /** A word of the top frame, counting from the one after its first. */
  long word(int index) {
    return Memory.load(Refs.field(top(), index));
  }

  void pop() {
    popBytes(Frames.sizeBytes(top()));
  }

  void popBytes(long bytes) {
    long chunk = dirtyChunk();
    Stacks.setTop(chunk, Stacks.top(chunk) + bytes);
  }

  /** Pushes a built-in frame of up to two words, which the chunk's slack has room for. */
  void push(int kind, long first, long second) {
    push(dirtyChunk(), image.frames[kind], first, second);
  }

  /**
   * Changes the thread's masking state until the next return to the frames that are there now.
   *
   * <p>A frame that restores the state will do that for this change too, and goes if it has nothing
   * left to restore. So a loop that masks or unmasks in tail position takes no stack. An update
   * does not care about the state, so such a frame is first brought up from under one.
   */
  void changeMask(long mask) {
    long before = Fields.get(worker.thread(), Threads.MASK);
    if (mask == before) {
      return;
    }
    Fields.setWord(worker.thread(), Threads.MASK, mask);
    if (topKind() == Op.CLAIMED_UPDATE
        && Frames.returnTo(top() + Evaluator.UPDATE_FRAME_BYTES) == Op.RESTORE_MASK) {
      long thunk = word(0);
      pop();
      before = word(0);
      pop();
      if (topKind() != Op.CLAIMED_UPDATE
          || !worker.updates.merge(thunk, word(0), worker.thread())) {
        push(Op.CLAIMED_UPDATE, thunk, 0);
      }
    } else if (topKind() == Op.RESTORE_MASK) {
      before = word(0);
      pop();
    }
    if (mask != before) {
      push(Op.RESTORE_MASK, before, 0);
    }
  }

  /** Pushes a frame that applies what is returned to one argument. */
  void pushArgument(long argument, int site) {
    push(dirtyChunk(), image.argumentFrames[1], site, argument);
  }

  static void push(long chunk, long frameWord, long first, long second) {
    long bytes = Memory.load(Refs.address(frameWord));
    long frame = Stacks.top(chunk) - bytes;
    Memory.store(frame, frameWord);
    for (int i = 0; i < bytes / WORD_BYTES - 1; i++) {
      Memory.store(Refs.field(frame, i), i == 0 ? first : second);
    }
    Stacks.setTop(chunk, frame);
  }

  /** Allocates an empty chunk of at least this size, with at least this much room in it. */
  long newChunk(long leastBytes, long roomBytes) {
    long bytes = Math.max(leastBytes, sizeWithRoom(roomBytes));
    long chunk = worker.allocation.raw(bytes);
    Stacks.initialize(chunk, bytes);
    return chunk;
  }

  private long sizeWithRoom(long roomBytes) {
    return Stacks.CHUNK_FIELD_BYTES + 2 * image.stackSlackBytes + roomBytes;
  }

  /**
   * Adds a chunk with this much room, and returns false instead if that would exceed {@code -K}.
   */
  boolean grow(long roomBytes) {
    boolean masked = Fields.get(worker.thread(), Threads.MASK) != Threads.UNMASKED;
    long most = masked ? MASKED_FACTOR * mostBytes : mostBytes;
    long allowed = (most - Fields.get(worker.thread(), Threads.STACK_BYTES)) & -WORD_BYTES;
    long bytes = Math.max(Math.min(chunkBytes, allowed), sizeWithRoom(roomBytes));
    if (bytes > allowed) {
      return false;
    }
    long fresh = worker.root(Worker.SPARE_CHUNK);
    if (fresh == Refs.NULL || Stacks.sizeBytes(fresh) < bytes) {
      fresh = newChunk(bytes, 0);
    } else {
      worker.setRoot(Worker.SPARE_CHUNK, Stacks.older(fresh));
      spareBytes -= Stacks.sizeBytes(fresh);
    }
    barrier.beforeWritingStack(fresh);
    Stacks.setOlder(fresh, chunk());
    push(fresh, image.frames[Op.UNDERFLOW], 0, 0);
    long moved = bytesToMove(Math.min(bufferBytes, bytes - sizeWithRoom(roomBytes)));
    if (moved > 0) {
      Stacks.setTop(fresh, Stacks.top(fresh) - moved);
      Memory.copy(top(), Stacks.top(fresh), moved);
      if (recorder != null) {
        recorder.framesMoved(top(), Stacks.top(fresh), moved);
      }
      popBytes(moved);
    }
    switchTo(fresh, Stacks.sizeBytes(fresh));
    return true;
  }

  /**
   * Measures the newest frames, as many as fit in the buffer of {@code -kb}. They move to a new
   * chunk, so that a loop which has just overflowed does not cross the edge on each call and
   * return.
   */
  private long bytesToMove(long buffer) {
    long top = top();
    // The function that had no room must be applied in the new chunk, or it would come back here.
    long frame = topKind() == Op.ARGUMENTS ? top + Frames.sizeBytes(top) : top;
    while (!isBottom(frame) && frame + Frames.sizeBytes(frame) - top <= buffer) {
      frame += Frames.sizeBytes(frame);
    }
    return frame - top;
  }

  private static boolean isBottom(long frame) {
    int kind = Frames.returnTo(frame);
    return kind == Op.UNDERFLOW || kind == Op.STOP;
  }

  /**
   * Drops the newest chunk. A few are kept for later overflows, so that a loop at an edge is cheap.
   */
  void shrink() {
    long empty = dirtyChunk();
    switchTo(Stacks.older(empty), -Stacks.sizeBytes(empty));
    Stacks.setOlder(empty, Refs.NULL);
    Stacks.setTop(empty, empty + Stacks.sizeBytes(empty));
    if (spareBytes + Stacks.sizeBytes(empty)
        <= SPARE_CHUNKS * Math.max(chunkBytes, sizeWithRoom(0))) {
      spareBytes += Stacks.sizeBytes(empty);
      Stacks.setOlder(empty, worker.root(Worker.SPARE_CHUNK));
      worker.setRoot(Worker.SPARE_CHUNK, empty);
    }
  }

  private void switchTo(long chunk, long growth) {
    long thread = worker.thread();
    worker.fields.set(thread, Threads.STACK, chunk);
    Fields.setWord(thread, Threads.STACK_BYTES, Fields.get(thread, Threads.STACK_BYTES) + growth);
  }
}
