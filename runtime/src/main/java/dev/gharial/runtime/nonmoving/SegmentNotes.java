package dev.gharial.runtime.nonmoving;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.WordStack;

/**
 * A list of pairs of words for each evacuation candidate, in chunks that are all freed together.
 */
final class SegmentNotes {
  private static final int NOTE_BYTES = 3 * WORD_BYTES;

  private final ChunkSource source;
  private final WordStack chunks;
  private final BumpAllocator room = new BumpAllocator();

  SegmentNotes(ChunkSource source) {
    this.source = source;
    chunks = new WordStack(source);
  }

  void add(long segment, long object, long detail) {
    if (!room.fits(NOTE_BYTES)) {
      long chunk = source.takeChunk();
      chunks.push(chunk);
      room.setRange(chunk, chunk + ChunkSource.CHUNK_BYTES);
    }
    long note = room.take(NOTE_BYTES);
    Memory.store(note, Descriptors.notes(segment));
    Memory.store(note + WORD_BYTES, object);
    Memory.store(note + 2 * WORD_BYTES, detail);
    Descriptors.setNotes(segment, note);
  }

  /** The note before this one in its list, or 0. {@link Descriptors#notes} is the newest. */
  static long next(long note) {
    return Memory.load(note);
  }

  static long object(long note) {
    return Memory.load(note + WORD_BYTES);
  }

  static long detail(long note) {
    return Memory.load(note + 2 * WORD_BYTES);
  }

  /** Frees a chunk, once no list is needed any more. Returns whether there was one. */
  boolean freeOne() {
    room.setRange(0, 0);
    long chunk = chunks.pop();
    if (chunk != 0) {
      source.giveChunk(chunk);
    }
    return chunk != 0;
  }
}
