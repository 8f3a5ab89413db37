/*
 * A copying collection in C, with the duties of Gharial's. The from-space test is a load from the
 * table of spaces, a copied object's header becomes its forwarding address, references keep their
 * tags, large objects stay where they are, and indirections and selectors are cut short.
 */
#include <string.h>

#define TAKES_SHORT_CUTS
#include "heap.h"

enum { IMMOVABLE = 1, MAX_SMALL_WORDS = (1 << BLOCK_SHIFT) / 10 };

/* Filled in by GraphNursery, a word for each field. Addresses are offsets from `heap`. */
struct job {
  char *heap;
  int8_t *spaces;          /* Negative for a block that is being collected. */
  uint64_t retained_space; /* The byte of a large object that has been reached. */
  const uint64_t *chunks;  /* Enough for everything. */
  uint64_t chunk_count;
  uint64_t chunk_bytes;
  uint64_t *scratch; /* A word for each word of from-space, and one for each chunk. */
  uint64_t *roots;
  uint64_t root_count;
  const uint64_t *cell_bytes; /* For each size in words. */
};

/* The free cells of a segment. Each size has its own. */
struct run {
  uint64_t cursor;
  uint64_t limit;
  uint64_t cell_bytes;
};

/* Its address never escapes, so it lives in registers. */
struct copier {
  const struct job *job;
  char *heap;
  int8_t *spaces;
  uint64_t cursor;
  uint64_t limit;
  uint64_t chunk;
  uint64_t earlier_bytes; /* What the chunks before this one hold. */
  uint64_t **top;         /* Of a stack: slots, or in Cheney's order the large objects to scan. */
  struct run *runs;       /* For each size in words. */
  int into_cells;         /* These three are constants in each collection. */
  int depth_first;
  int prefetching;
};

INLINE int is_readable(const struct job *job, uint64_t ref) {
  return job->spaces[ref >> BLOCK_SHIFT] < 0;
}

INLINE int is_usable(const struct job *job, uint64_t ref) {
  (void)job;
  (void)ref;
  return 1;
}

INLINE void set_indirectee(uint64_t *thunk, uint64_t ref) { thunk[INDIRECTEE] = ref; }

INLINE int is_condemned(const struct copier *c, uint64_t ref) {
  return c->spaces[ref >> BLOCK_SHIFT] < 0;
}

INLINE uint64_t copied_bytes(const struct copier *c) {
  return c->earlier_bytes + (c->into_cells ? 0 : c->cursor - c->job->chunks[c->chunk]);
}

/* Makes room for a copy, and points the original and the slot at it. */
INLINE uint64_t *forward(struct copier *c, uint64_t *slot, uint64_t tag, uint64_t *from,
                         uint64_t words) {
  if (c->into_cells) {
    struct run *run = c->runs + words;
    uint64_t cell = run->cursor;
    if (UNLIKELY(cell + run->cell_bytes > run->limit)) {
      cell = c->job->chunks[c->chunk++];
      run->limit = cell + c->job->chunk_bytes;
    }
    run->cursor = cell + run->cell_bytes;
    c->earlier_bytes += words * 8;
    from[0] = cell + FORWARDED;
    *slot = cell + tag;
    return (uint64_t *)(c->heap + cell);
  }
  if (UNLIKELY(c->cursor + words * 8 > c->limit)) {
    c->job->scratch[c->chunk] = c->cursor;
    c->earlier_bytes = copied_bytes(c);
    c->cursor = c->job->chunks[++c->chunk];
    c->limit = c->cursor + c->job->chunk_bytes;
  }
  uint64_t *to = (uint64_t *)(c->heap + c->cursor);
  from[0] = c->cursor + FORWARDED;
  *slot = c->cursor + tag;
  c->cursor += words * 8;
  return to;
}

/* Tells the collection of a pointer in a survivor. */
INLINE void found(struct copier *c, uint64_t *slot, uint64_t ref) {
  if (c->prefetching) {
    __builtin_prefetch(c->heap + ref, 1);
  }
  if (c->depth_first && is_condemned(c, ref)) {
    *c->top++ = slot;
  }
}

INLINE void found_in(void *context, uint64_t *slot) { found(context, slot, *slot); }

/* Returns whether the slot now holds another condemned object, for which its referent stood. */
INLINE int evacuate_complex(struct copier *c, uint64_t *slot, uint64_t *from, uint64_t header) {
  uint64_t ref = *slot;
  if (UNLIKELY(may_stand_for_another(header))) {
    uint64_t shorter = type_of(header) == INDIRECTION && (from[INDIRECTEE] & TAG_MASK)
                           ? from[INDIRECTEE]
                           : follow(c->job, c->heap, ref, 0);
    if (shorter != ref) {
      *slot = shorter;
      return is_condemned(c, shorter);
    }
  }
  uint64_t *to = from;
  if (UNLIKELY(c->spaces[ref >> BLOCK_SHIFT] & IMMOVABLE)) {
    if (!is_condemned(c, ref)) {
      return 0; /* Another slot has led here since this one was pushed. */
    }
    c->spaces[ref >> BLOCK_SHIFT] = (int8_t)c->job->retained_space;
    if (!c->depth_first) {
      *c->top++ = from;
      return 0;
    }
  } else {
    uint64_t words = complex_words(c->heap, from, header);
    to = forward(c, slot, ref & TAG_MASK, from, words);
    to[0] = header;
    memcpy(to + 1, from + 1, (words - 1) * 8);
  }
  if (c->depth_first || c->prefetching) {
    each_slot(c->heap, to, header, found_in, c);
  }
  return 0;
}

/* Copies one word of a small object, of which the first `pointers` are pointers. */
INLINE void copy_word(struct copier *c, uint64_t *to, const uint64_t *from, uint64_t i,
                      uint64_t pointers) {
  uint64_t word = to[i] = from[i];
  if (i <= pointers) {
    found(c, to + i, word);
  }
}

/*
 * Points a slot at where its condemned referent now is. Depth first, it goes on to the first field
 * from a register, and pushes only the others.
 */
INLINE void evacuate(struct copier *c, uint64_t *slot) {
  for (uint64_t ref = *slot;;) {
    uint64_t tag = ref & TAG_MASK;
    uint64_t *from = (uint64_t *)(c->heap + (ref - tag));
    uint64_t header = from[0];
    if (UNLIKELY(header & (FORWARDED | HEADER_COMPLEX))) {
      if (header & FORWARDED) {
        *slot = header - FORWARDED + tag;
        return;
      }
      if (!evacuate_complex(c, slot, from, header)) {
        return;
      }
      ref = *slot;
      continue;
    }
    uint64_t words = words_of(header);
    uint64_t pointers = c->depth_first || c->prefetching ? pointers_of(header) : 0;
    ref = from[1];
    uint64_t *to = forward(c, slot, tag, from, words);
    to[0] = header;
    to[1] = ref;
    if (words > 2) {
      for (uint64_t i = words - 1; i > 2; i--) {
        copy_word(c, to, from, i, pointers);
        __asm__(""); /* So short a loop loses by vectors, or by a call to memcpy. */
      }
      copy_word(c, to, from, 2, pointers);
    }
    if (pointers == 0) {
      return;
    }
    if (!c->depth_first) {
      found(c, to + 1, ref);
      return;
    }
    if (!is_condemned(c, ref)) {
      return;
    }
    slot = to + 1;
  }
}

INLINE void scavenge(void *context, uint64_t *slot) {
  if (is_condemned(context, *slot)) {
    evacuate(context, slot);
  }
}

/* Scans the copies in the order in which they were made, and large objects when it runs dry. */
INLINE void scan_in_order(struct copier *c, uint64_t **bottom) {
  uint64_t chunk = 0;
  uint64_t scan = c->job->chunks[0];
  for (;;) {
    uint64_t *object;
    if (!UNLIKELY(scan == (chunk == c->chunk ? c->cursor : c->job->scratch[chunk]))) {
      object = (uint64_t *)(c->heap + scan);
      uint64_t header = *object;
      if (!UNLIKELY(header & HEADER_COMPLEX)) {
        scan += words_of(header) * 8;
        each_of(object + 1, pointers_of(header), scavenge, c);
        continue;
      }
      scan += complex_words(c->heap, object, header) * 8;
    } else if (chunk != c->chunk) {
      scan = c->job->chunks[++chunk];
      continue;
    } else if (c->top != bottom) {
      object = *--c->top;
    } else {
      return;
    }
    each_slot(c->heap, object, *object, scavenge, c);
  }
}

/* Returns the bytes copied. The scratch words begin with where each full chunk ends. */
INLINE uint64_t collect(const struct job *job, const int into_cells, const int depth_first,
                        const int prefetching) {
  struct run runs[MAX_SMALL_WORDS + 1];
  for (int words = 0; into_cells && words <= MAX_SMALL_WORDS; words++) {
    runs[words] = (struct run){.cell_bytes = job->cell_bytes[words]};
  }
  uint64_t **bottom = (uint64_t **)(job->scratch + job->chunk_count);
  struct copier c = {
      .job = job,
      .heap = job->heap,
      .spaces = job->spaces,
      .cursor = job->chunks[0],
      .limit = job->chunks[0] + job->chunk_bytes,
      .top = bottom,
      .runs = runs,
      .into_cells = into_cells,
      .depth_first = depth_first,
      .prefetching = prefetching,
  };
  each_of(job->roots, job->root_count, scavenge, &c);
  if (depth_first) {
    while (c.top != bottom) {
      evacuate(&c, *--c.top);
    }
  } else {
    scan_in_order(&c, bottom);
  }
  return copied_bytes(&c);
}

uint64_t depth_first(const struct job *job) { return collect(job, 0, 1, 0); }

uint64_t depth_first_prefetching(const struct job *job) { return collect(job, 0, 1, 1); }

uint64_t cheney(const struct job *job) { return collect(job, 0, 0, 0); }

uint64_t cheney_prefetching(const struct job *job) { return collect(job, 0, 0, 1); }

uint64_t cells(const struct job *job) { return collect(job, 1, 1, 0); }

uint64_t cells_prefetching(const struct job *job) { return collect(job, 1, 1, 1); }
