/*
 * Gharial's mark loop in C, for `gharial mark` to run beside the Java one on the same memory:
 * edge enqueueing, a byte for each mark, and the snapshot cursor test. It marks small
 * pointers-first objects, whose header says all there is to know.
 *
 * A reference is an offset from the start of the reservation, with a tag in its low bits.
 * The constants repeat those of Geometry, Header and Refs; the lab compares the count and the
 * size of what each loop marks with the graph's, so a change to one side alone fails.
 */
#include <stddef.h>
#include <stdint.h>

enum {
  TAG_MASK = 7,
  GRANULE_SHIFT = 4,
  SEGMENT_SHIFT = 15,
  HEADER_COMPLEX = 4,
  HEADER_POINTERS_SHIFT = 16,
  HEADER_WORDS_SHIFT = 24,
  MOST_POINTERS = 255,
  UNMARKED = 0,
};

/* Returned in place of a count of objects. */
enum { STACK_FULL = -1, COMPLEX_OBJECT = -2 };

/* Filled in by NativePeer, a word for each field. */
struct job {
  const char *heap;
  uint8_t *marks;
  const uint64_t *snapshot_cursors;
  uint64_t *stack;
  uint64_t *stack_end;
  const uint64_t *roots;
  uint64_t root_count;
  uint64_t marked_bytes;
};

/* A local copy of the job. Its address never escapes, so it lives in registers. */
struct marker {
  const char *heap;
  uint8_t *marks;
  const uint64_t *snapshot_cursors;
  uint64_t *top;
  const uint64_t *limit; /* Up to here, the stack has room for any object's pointers. */
  int64_t objects;
  uint64_t words;
  uint8_t epoch;
};

#define INLINE static inline __attribute__((always_inline))
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

INLINE void push_all(struct marker *m, const uint64_t *slot, uint64_t count) {
  for (const uint64_t *end = slot + count; slot != end; slot++) {
    uint64_t ref = *slot;
    if (ref != 0) {
      *m->top++ = ref;
    }
  }
}

/* Marks an object and pushes its referents. Returns 0, or the reason to give up. */
INLINE int visit(struct marker *m, uint64_t ref) {
  uint64_t address = ref & ~(uint64_t)TAG_MASK;
  uint8_t *mark = m->marks + (address >> GRANULE_SHIFT);
  if (*mark == m->epoch ||
      (UNLIKELY(*mark == UNMARKED) && address >= m->snapshot_cursors[address >> SEGMENT_SHIFT])) {
    return 0;
  }
  *mark = m->epoch;

  const uint64_t *object = (const uint64_t *)(m->heap + address);
  uint64_t header = object[0];
  if (UNLIKELY(header & HEADER_COMPLEX)) {
    return COMPLEX_OBJECT;
  }
  if (UNLIKELY(m->top > m->limit)) {
    return STACK_FULL;
  }
  m->objects++;
  m->words += (uint8_t)(header >> HEADER_WORDS_SHIFT);
  push_all(m, object + 1, (uint8_t)(header >> HEADER_POINTERS_SHIFT));
  return 0;
}

INLINE int drain_plain(struct marker *m, const uint64_t *bottom) {
  while (m->top != bottom) {
    int failure = visit(m, *--m->top);
    if (UNLIKELY(failure)) {
      return failure;
    }
  }
  return 0;
}

/* An entry is visited once `depth` others have been prefetched after it. */
INLINE int drain_fifo(struct marker *m, const uint64_t *bottom, const size_t depth) {
  enum { RING = 64 };
  uint64_t ring[RING];
  size_t head = 0;
  size_t tail = 0;
  for (;;) {
    if (m->top != bottom) {
      uint64_t ref = *--m->top;
      __builtin_prefetch(m->heap + ref, 0);
      __builtin_prefetch(m->marks + (ref >> GRANULE_SHIFT), 1);
      ring[tail++ % RING] = ref;
      if (tail - head <= depth) {
        continue;
      }
    } else if (head == tail) {
      return 0;
    }
    int failure = visit(m, ring[head++ % RING]);
    if (UNLIKELY(failure)) {
      return failure;
    }
  }
}

INLINE int64_t mark(struct job *job, int epoch, const size_t depth) {
  uint64_t *bottom = job->stack;
  if (job->root_count > (uint64_t)(job->stack_end - bottom)) {
    return STACK_FULL;
  }
  struct marker m = {
      .heap = job->heap,
      .marks = job->marks,
      .snapshot_cursors = job->snapshot_cursors,
      .top = bottom,
      .limit = job->stack_end - MOST_POINTERS,
      .epoch = (uint8_t)epoch,
  };
  push_all(&m, job->roots, job->root_count);
  int failure = depth == 0 ? drain_plain(&m, bottom) : drain_fifo(&m, bottom, depth);
  job->marked_bytes = m.words * sizeof(uint64_t);
  return failure ? failure : m.objects;
}

int64_t mark_plain(struct job *job, int epoch) { return mark(job, epoch, 0); }

int64_t mark_fifo_16(struct job *job, int epoch) { return mark(job, epoch, 16); }

int64_t mark_fifo_32(struct job *job, int epoch) { return mark(job, epoch, 32); }
