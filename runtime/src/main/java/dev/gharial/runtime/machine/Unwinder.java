package dev.gharial.runtime.machine;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Frames;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Stacks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.code.Op;
import dev.gharial.runtime.code.Program;
import dev.gharial.runtime.mutator.RootStack;

/**
 * Pops the running thread's stack, for an exception, a retry or duplicated work.
 *
 * <p>The thunks under evaluation on the way must not stay blackholes. After a synchronous exception
 * each would only raise it again, so it is updated to do that. Otherwise its frames are frozen into
 * an {@code AP_STACK}, from which any thread that needs it later carries on.
 *
 * <h2>Note: frozen masks</h2>
 *
 * <p>Frames that changed the masking state are frozen under one more {@code RESTORE_MASK} frame,
 * with the state that they had reached. The thread that resumes them takes that state on, and gets
 * its own back where they would have restored the first thread's. See {@code ExceptionTest}.
 */
final class Unwinder {
  /** Sets of frames to stop at. */
  static final int AT_TRANSACTION = 1 << Op.ATOMICALLY;

  static final int AT_ALTERNATIVE = AT_TRANSACTION | 1 << Op.CATCH_RETRY;

  private static final int AT_HANDLER = 1 << Op.CATCH;
  private static final int AT_ANY_HANDLER = AT_HANDLER | 1 << Op.CATCH_STM;

  /** Frames that are never frozen. */
  private static final int BOUNDARIES =
      1 << Op.CLAIMED_UPDATE | 1 << Op.UNDERFLOW | 1 << Op.STOP | 1 << Op.ATOMICALLY;

  private static final long NO_FRAME = -1;
  private static final int MASK_FRAME_BYTES = 2 * WORD_BYTES;

  private final Worker worker;
  private final ThreadStack stack;

  Unwinder(Worker worker) {
    this.worker = worker;
    stack = worker.stack;
  }

  /**
   * Lazy blackholing: claims the thunks of the newest {@code count} update frames. If one is taken,
   * the work on it is frozen and the thread enters it afresh, to wait for its owner.
   *
   * @return whether the thread is still where it was
   */
  boolean claimThunks(int count) {
    long chunk = stack.dirtyChunk();
    long duplicate = 0;
    long frame = Stacks.top(chunk);
    for (int left = count; left > 0; frame += Frames.sizeBytes(frame)) {
      if (Frames.returnTo(frame) == Op.UPDATE) {
        Memory.store(frame, worker.image.frames[Op.CLAIMED_UPDATE]);
        duplicate =
            worker.updates.claim(Memory.load(frame + WORD_BYTES), worker.thread())
                ? duplicate
                : frame;
        left--;
      }
    }
    if (duplicate != 0) {
      unwind(0, duplicate - chunk, true);
      worker.setValue(stack.word(0));
    }
    return duplicate == 0;
  }

  /** Pops to one of a set of frames, or to the bottom, and returns its kind. */
  int freezeUpTo(int kinds) {
    return unwind(kinds, NO_FRAME, true);
  }

  /** Raises an exception. Returns false if nothing catches it, and leaves it as the value. */
  boolean raise(long exception, boolean asynchronous) {
    RootStack roots = worker.capability.roots;
    int kept = roots.push(exception);
    int kind;
    if (asynchronous) {
      kind = freezeUpTo(AT_HANDLER);
    } else {
      worker.setValue(worker.values.application(Program.Entry.RAISE, exception));
      // What a transaction has read is always consistent, so its exception is a real one.
      kind = unwind(AT_ANY_HANDLER, NO_FRAME, false);
    }
    worker.setValue(roots.get(kept));
    roots.truncate(kept);
    if (kind == Op.STOP) {
      return false;
    }
    enterHandler(kind);
    return true;
  }

  private void enterHandler(int kind) {
    long handler = stack.word(0);
    long saved = stack.word(1);
    stack.pop();
    if (kind == Op.CATCH_STM) {
      worker.transactions.abandonNested(saved);
    } else {
      Fields.setWord(worker.thread(), Threads.MASK, saved);
      stack.changeMask(Math.max(saved, Threads.MASKED));
    }
    stack.pushArgument(worker.value(), 0);
    worker.setValue(handler);
  }

  /** Pops to a frame of these kinds, or to the one at an offset in the newest chunk. */
  private int unwind(int kinds, long targetOffset, boolean freezes) {
    while (true) {
      long mask = Fields.get(worker.thread(), Threads.MASK);
      long bytes = bytesUpTo(kinds | BOUNDARIES);
      int kind = Frames.returnTo(stack.top() + bytes);
      boolean arrived =
          kind == Op.STOP
              || (kinds >> kind & 1) != 0
              || stack.top() + bytes - stack.chunk() == targetOffset;
      // A thunk gets an AP_STACK even with no frames, or two could become indirections to each
      // other.
      if (freezes
          && !arrived
          && (kind == Op.CLAIMED_UPDATE || (kind == Op.UNDERFLOW && bytes > 0))) {
        freeze(bytes, mask);
      }
      stack.popBytes(bytes);
      if (arrived) {
        return kind;
      }
      switch (kind) {
        case Op.UNDERFLOW -> worker.leaveChunk();
        case Op.ATOMICALLY -> leaveTransaction(freezes);
        default -> leaveThunk(targetOffset, freezes);
      }
    }
  }

  /**
   * Makes the value an {@code AP_STACK} of itself and the newest frames, which ran under a mask.
   */
  private void freeze(long bytes, long mask) {
    int extra = oldestMaskFrame(stack.top(), bytes) == NO_FRAME ? 0 : MASK_FRAME_BYTES;
    long frozen = worker.allocation.raw(Stacks.FROZEN_FIELD_BYTES + extra + bytes);
    // What lies before the newest frame is within the chunk, and is overwritten in the copy.
    Stacks.freeze(frozen, worker.value(), stack.top() - extra, extra + bytes);
    if (extra > 0) {
      long frame = frozen + Stacks.FROZEN_FIELD_BYTES;
      Memory.store(frame, worker.image.frames[Op.RESTORE_MASK]);
      Fields.setWord(frame, 0, mask);
    }
    worker.setValue(frozen);
  }

  /** Fits frozen frames that are back on a stack to its thread, and returns the newest to run. */
  static long resumeMasks(long thread, long top, long bytes) {
    if (bytes == 0 || Frames.returnTo(top) != Op.RESTORE_MASK) {
      return top;
    }
    Fields.setWord(oldestMaskFrame(top, bytes), 0, Fields.get(thread, Threads.MASK));
    Fields.setWord(thread, Threads.MASK, Fields.get(top, 0));
    return top + MASK_FRAME_BYTES;
  }

  private static long oldestMaskFrame(long top, long bytes) {
    long oldest = NO_FRAME;
    for (long frame = top; frame < top + bytes; frame += Frames.sizeBytes(frame)) {
      oldest = Frames.returnTo(frame) == Op.RESTORE_MASK ? frame : oldest;
    }
    return oldest;
  }

  /** Measures the frames above the next of these kinds, and undoes what they did to the thread. */
  private long bytesUpTo(int kinds) {
    long top = stack.top();
    long frame = top;
    for (int kind = Frames.returnTo(frame);
        kind >= Op.PROGRAM_START || (kinds >> kind & 1) == 0;
        kind = Frames.returnTo(frame)) {
      if (kind == Op.RESTORE_MASK) {
        Fields.setWord(worker.thread(), Threads.MASK, Fields.get(frame, 0));
      } else if (kind == Op.CATCH_RETRY || kind == Op.CATCH_STM) {
        worker.transactions.abandonNested(Fields.get(frame, 1));
      }
      frame += Frames.sizeBytes(frame);
    }
    return frame - top;
  }

  /** An interrupted transaction is resumed by running it again. */
  private void leaveTransaction(boolean freezes) {
    worker.fields.set(worker.thread(), Threads.TRANSACTION, Refs.NULL);
    if (freezes) {
      worker.setValue(worker.values.application(Program.Entry.ATOMICALLY, stack.word(0)));
    }
    stack.pop();
  }

  private void leaveThunk(long targetOffset, boolean freezes) {
    long thunk = stack.word(0);
    // A thunk that needs itself has several frames, and must stay a blackhole for the oldest.
    boolean isTarget =
        targetOffset != NO_FRAME && Fields.get(stack.chunk() + targetOffset, 0) == thunk;
    if (Updates.ownerOf(thunk) == worker.thread() && !isTarget) {
      worker.updates.update(thunk, worker.value());
    }
    if (freezes) {
      worker.setValue(thunk);
    }
    stack.pop();
  }
}
