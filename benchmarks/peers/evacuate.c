/*
 * A copying collection in C, depth first and in Cheney's order, on Gharial's objects: the
 * from-space test is a load from the table of spaces, a copied object's header becomes its
 * forwarding address, and references keep their tags. It copies small pointers-first objects.
 */
#include <stdint.h>

enum {
  TAG_MASK = 7,
  FORWARDED = 1,
  HEADER_COMPLEX = 4,
  HEADER_POINTERS_SHIFT = 16,
  HEADER_WORDS_SHIFT = 24,
  FAILED = -1, /* To-space ran out, or an object has a complex header. */
};

/* Filled in by EvacuateHeat, a word for each field. Addresses are offsets from `heap`. */
struct job {
  char *heap;
  const int8_t *spaces; /* Negative for a block that is being collected. */
  uint64_t block_shift;
  const uint64_t *chunks;
  uint64_t chunk_count;
  uint64_t chunk_bytes;
  uint64_t *scratch; /* A word for each word of from-space. */
  uint64_t *root;
};

/* Its address never escapes, so it lives in registers. */
struct copier {
  char *heap;
  const int8_t *spaces;
  unsigned block_shift;
  uint64_t cursor;
  uint64_t limit;
  uint64_t chunk;
  uint64_t earlier_bytes; /* What the chunks before this one hold. */
};

#define INLINE static inline __attribute__((always_inline))
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

INLINE struct copier begin(const struct job *job) {
  return (struct copier){
      .heap = job->heap,
      .spaces = job->spaces,
      .block_shift = (unsigned)job->block_shift,
      .cursor = job->chunks[0],
      .limit = job->chunks[0] + job->chunk_bytes,
  };
}

INLINE int64_t copied_bytes(const struct copier *c, const struct job *job) {
  return (int64_t)(c->earlier_bytes + c->cursor - job->chunks[c->chunk]);
}

INLINE int is_condemned(const struct copier *c, uint64_t ref) {
  return c->spaces[ref >> c->block_shift] < 0;
}

/*
 * Points a slot at the copy of its condemned referent. With `top`, pushes the copy's condemned
 * slots; without, notes in the scratch words where each full chunk ends. Returns whether it could.
 */
INLINE int evacuate(struct copier *c, const struct job *job, uint64_t *slot, uint64_t ***top) {
  uint64_t tag = *slot & TAG_MASK;
  uint64_t *from = (uint64_t *)(c->heap + (*slot - tag));
  uint64_t header = from[0];
  if (UNLIKELY(header & (FORWARDED | HEADER_COMPLEX))) {
    *slot = header - FORWARDED + tag;
    return header & FORWARDED;
  }
  uint64_t words = (uint8_t)(header >> HEADER_WORDS_SHIFT);
  if (UNLIKELY(c->cursor + words * 8 > c->limit)) {
    if (!top) {
      job->scratch[c->chunk] = c->cursor;
    }
    c->earlier_bytes = (uint64_t)copied_bytes(c, job);
    if (++c->chunk == job->chunk_count) {
      return 0;
    }
    c->cursor = job->chunks[c->chunk];
    c->limit = c->cursor + job->chunk_bytes;
  }
  uint64_t *to = (uint64_t *)(c->heap + c->cursor);
  from[0] = c->cursor + FORWARDED;
  *slot = c->cursor + tag;
  c->cursor += words * 8;
  to[0] = header;
  uint64_t pointers = top ? (uint8_t)(header >> HEADER_POINTERS_SHIFT) : 0;
  uint64_t i = 1;
  for (; i <= pointers; i++) {
    uint64_t ref = to[i] = from[i];
    if (is_condemned(c, ref)) {
      *(*top)++ = to + i;
    }
  }
  for (; i < words; i++) {
    to[i] = from[i];
    __asm__(""); /* So short a loop loses by vectors, or by a call to memcpy. */
  }
  return 1;
}

/* Each of these returns the bytes copied, or FAILED. */

int64_t evacuate_depth_first(const struct job *job) {
  struct copier c = begin(job);
  uint64_t **bottom = (uint64_t **)job->scratch;
  uint64_t **top = bottom;
  if (is_condemned(&c, *job->root)) {
    *top++ = job->root;
  }
  while (top != bottom) {
    uint64_t *slot = *--top;
    if (UNLIKELY(!evacuate(&c, job, slot, &top))) {
      return FAILED;
    }
  }
  return copied_bytes(&c, job);
}

int64_t evacuate_cheney(const struct job *job) {
  struct copier c = begin(job);
  if (is_condemned(&c, *job->root) && !evacuate(&c, job, job->root, 0)) {
    return FAILED;
  }
  for (uint64_t chunk = 0; chunk <= c.chunk; chunk++) {
    uint64_t scan = job->chunks[chunk];
    while (scan != (chunk == c.chunk ? c.cursor : job->scratch[chunk])) {
      uint64_t *slot = (uint64_t *)(c.heap + scan);
      uint64_t header = *slot++;
      scan += (uint64_t)(uint8_t)(header >> HEADER_WORDS_SHIFT) * 8;
      for (uint64_t *end = slot + (uint8_t)(header >> HEADER_POINTERS_SHIFT); slot != end; slot++) {
        if (is_condemned(&c, *slot) && UNLIKELY(!evacuate(&c, job, slot, 0))) {
          return FAILED;
        }
      }
    }
  }
  return copied_bytes(&c, job);
}
