package dev.gharial.kernels.memory;

import static dev.gharial.kernels.memory.ChunkSource.CHUNK_BYTES;
import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import java.util.function.LongConsumer;

/**
 * An unbounded stack of non-zero words in linked chunks of native memory, for one thread at a time.
 * A chunk's first word is the {@code top} of the chunk below it, so chunks need not be full and
 * whole stacks change hands without being copied.
 */
public final class WordStack extends Padded {
  private static final long OFFSET_MASK = CHUNK_BYTES - 1;

  private final ChunkSource source;

  /** The address of the newest word; that of the link if the chunk is empty; 0 with no chunk. */
  private long top;

  /** The last word of the top chunk; 0 with no chunk. */
  private long limit;

  private long bottomChunk;
  private int chunks;

  /** Kept back so that pushing and popping across a chunk's edge does not call the source. */
  private long spare;

  public WordStack(ChunkSource source) {
    this.source = source;
  }

  public void push(long word) {
    long slot = top == limit ? grow() : top + WORD_BYTES;
    Memory.store(slot & Memory.ADDRESS_MASK, word);
    top = slot;
  }

  /** Returns the newest word, or 0 if there is none. */
  public long pop() {
    long slot = top;
    if ((slot & OFFSET_MASK) == 0) {
      slot = shrink();
      if (slot == 0) {
        return 0;
      }
    }
    top = slot - WORD_BYTES;
    return Memory.load(slot & Memory.ADDRESS_MASK);
  }

  /** Pops up to {@code most} words, and returns how many there were. */
  public int popInto(long[] words, int most) {
    int count = 0;
    while (count < most) {
      long word = pop();
      if (word == 0) {
        break;
      }
      words[count++] = word;
    }
    return count;
  }

  /**
   * Moves the newest words of the top chunk, oldest first, to memory that has room for {@code
   * mostBytes}. Returns where they end there.
   */
  public long popInto(long target, long mostBytes) {
    long bytes = Math.min(top & OFFSET_MASK, mostBytes);
    top -= bytes;
    Memory.copyWords(top + WORD_BYTES, target, bytes);
    return target + bytes;
  }

  /** Pushes the words from {@code first} up to {@code end}. */
  public void pushAll(long first, long end) {
    for (long at = first; at != end; at += WORD_BYTES) {
      push(Memory.load(at & Memory.ADDRESS_MASK));
    }
  }

  /**
   * The address of the newest word, for a loop that keeps it in a register. The loop stays within
   * the chunk, by {@link #wordsInChunk} and {@link #hasRoom}, and ends with {@link #setTop}.
   */
  public long top() {
    return top;
  }

  public void setTop(long slot) {
    top = slot;
  }

  private static boolean hasWord(long top) {
    return (top & OFFSET_MASK) != 0;
  }

  /** How many words the top chunk holds. */
  public static int wordsInChunk(long top) {
    return (int) (top & OFFSET_MASK) >>> 3;
  }

  /** Whether the chunk, which there must be, has room for more bytes. */
  public static boolean hasRoom(long top, long bytes) {
    return (top & OFFSET_MASK) + bytes < CHUNK_BYTES;
  }

  /** The bytes that the chunk, which there must be, has room for. */
  public static long room(long top) {
    return CHUNK_BYTES - WORD_BYTES - (top & OFFSET_MASK);
  }

  /** Goes on in a new chunk, for a loop that needs more room. */
  public void beginChunk() {
    grow();
  }

  public boolean isEmpty() {
    return (top & OFFSET_MASK) == 0 && shrink() == 0;
  }

  /** How many chunks the stack has, full or not. */
  public int chunks() {
    return chunks;
  }

  /** Whether the next push needs a new chunk. */
  public boolean isChunkFull() {
    return top == limit;
  }

  /** Moves every word of {@code other} on top of this stack, in constant time. */
  public void takeAll(WordStack other) {
    if (other.isEmpty()) {
      return;
    }
    Memory.store(other.bottomChunk, top);
    if (top == 0) {
      bottomChunk = other.bottomChunk;
    }
    moveTop(other.top);
    other.moveTop(0);
    chunks += other.chunks;
    other.chunks = 0;
  }

  /**
   * Moves the older part of this stack to {@code other}: every chunk but the top one, or with one
   * chunk every second word. Older entries tend to lead to more work.
   */
  public void shareWith(WordStack other) {
    if (isEmpty()) {
      return;
    }
    long chunk = top & ~OFFSET_MASK;
    long below = Memory.load(chunk);
    if (below != 0) {
      Memory.store(bottomChunk, other.top);
      if (other.top == 0) {
        other.bottomChunk = bottomChunk;
      }
      other.moveTop(below);
      Memory.store(chunk, 0);
      bottomChunk = chunk;
      other.chunks += chunks - 1;
      chunks = 1;
      return;
    }
    long kept = chunk;
    for (long slot = chunk + WORD_BYTES; slot <= top; slot += WORD_BYTES) {
      if ((slot & WORD_BYTES) != 0 && slot != top) {
        other.push(Memory.load(slot));
      } else {
        kept += WORD_BYTES;
        Memory.store(kept, Memory.load(slot));
      }
    }
    top = kept;
  }

  /** Shows each word, newest first, leaving the stack as it is. */
  public void forEach(LongConsumer action) {
    long slot = top;
    while (slot != 0) {
      if ((slot & OFFSET_MASK) == 0) {
        slot = Memory.load(slot);
      } else {
        action.accept(Memory.load(slot));
        slot -= WORD_BYTES;
      }
    }
  }

  private long grow() {
    long chunk = spare == 0 ? source.takeChunk() : spare;
    spare = chunk;
    Memory.store(chunk, top);
    // No call comes between these, so a stack overflow cannot.
    bottomChunk = top == 0 ? chunk : bottomChunk;
    spare = 0;
    top = chunk;
    limit = chunk + CHUNK_BYTES - WORD_BYTES;
    chunks++;
    return chunk + WORD_BYTES;
  }

  /** Drops empty chunks but the last, and returns the new {@code top}, or 0 if there is no word. */
  private long shrink() {
    while (!hasWord(top)) {
      long below = top == 0 ? 0 : Memory.load(top);
      if (below == 0) {
        return 0;
      }
      if (spare != 0) {
        source.giveChunk(spare);
      }
      spare = top;
      moveTop(below);
      chunks--;
    }
    return top;
  }

  private void moveTop(long slot) {
    top = slot;
    limit = slot == 0 ? 0 : (slot & ~OFFSET_MASK) + CHUNK_BYTES - WORD_BYTES;
  }
}
