/*
 * Gharial's mark loop in C: edge enqueueing, a byte for each mark, the snapshot cursor test, and
 * arrays a chunk at a time. On a lazy graph it takes the same short cuts, by compare-and-swap as a
 * concurrent marker must.
 */
#define TAKES_SHORT_CUTS
#include "heap.h"

enum {
  GRANULE_SHIFT = 4,
  UNMARKED = 0,
  REACH_BYTES = 24,      /* This far into an object may be in the next line. */
  MOST_PUSHES = 2 * 255, /* For a small object or a chunk. */
  STACK_FULL = -1,       /* Returned in place of a count of objects. */
};

/* Flags an entry of the stack that is an array's address, with the number of a chunk above it. */
#define SLICE (UINT64_C(1) << 63)

/* Flags an entry that is the address of a slot, whose referent may stand for another object. */
#define ORIGIN (UINT64_C(1) << 62)

/* Filled in by NativeMarkers, a word for each field. */
struct job {
  char *heap;
  uint8_t *marks;
  const uint64_t *snapshot_cursors;
  uint64_t *stack;
  uint64_t *stack_end;
  const uint64_t *roots;
  uint64_t root_count;
  uint64_t marked_bytes;
  uint64_t indirection; /* The header that an evaluated selector gets. */
};

/* A local copy of the job. Its address never escapes, so it lives in registers. */
struct marker {
  const struct job *job;
  char *heap;
  uint8_t *marks;
  uint64_t *top;
  const uint64_t *limit; /* Up to here, the stack has room for MOST_PUSHES. */
  int64_t objects;
  uint64_t words;
  uint8_t epoch;
  int lazy; /* A constant in each loop. */
};

INLINE int is_below_cursor(const struct job *job, uint64_t address) {
  return address < job->snapshot_cursors[address >> SEGMENT_SHIFT];
}

INLINE int is_readable(const struct job *job, uint64_t ref) {
  return job->marks[ref >> GRANULE_SHIFT] != UNMARKED || is_below_cursor(job, ref & ~TAG_MASK);
}

INLINE int is_usable(const struct job *job, uint64_t ref) {
  if (!is_readable(job, ref)) {
    return 0;
  }
  uint8_t type = ref & TAG_MASK ? 0 : type_of(*object_at(job->heap, ref));
  return type != THREAD && type != BLOCKING_QUEUE;
}

INLINE void set_indirectee(uint64_t *thunk, uint64_t ref) {
  __sync_bool_compare_and_swap(thunk + INDIRECTEE, 0, ref);
}

INLINE void push_ref(void *context, uint64_t *slot) {
  struct marker *m = context;
  uint64_t ref = *slot;
  if (ref != 0) {
    *m->top++ = ref;
  }
}

INLINE void push_slot(void *context, uint64_t *slot) {
  struct marker *m = context;
  uint64_t ref = *slot;
  if (ref != 0) {
    if (m->lazy && !(ref & TAG_MASK)) {
      *m->top++ = ORIGIN | (uint64_t)((char *)slot - m->heap);
    }
    *m->top++ = ref;
  }
}

/* Pushes one chunk of an array, on top of a slice for the rest. */
INLINE void push_chunk(struct marker *m, uint64_t address, uint64_t chunk) {
  uint64_t *array = (uint64_t *)(m->heap + address);
  uint64_t first = chunk * CHUNK_ELEMENTS;
  uint64_t count = (uint32_t)array[1] - first;
  if (count > CHUNK_ELEMENTS) {
    *m->top++ = SLICE | (chunk + 1) << ADDRESS_BITS | address;
    count = CHUNK_ELEMENTS;
  }
  each_of(array + 2 + first, count, push_slot, m);
}

/* Points a slot past an indirection or a selector. What it held is marked all the same. */
INLINE void short_cut(struct marker *m, uint64_t *slot) {
  uint64_t ref = *slot;
  if (UNLIKELY(may_stand_for_another(*object_at(m->heap, ref)))) {
    uint64_t shorter = follow(m->job, m->heap, ref, 0);
    if (shorter != ref) {
      __sync_bool_compare_and_swap(slot, ref, shorter);
    }
  }
}

/* Counts the size, and pushes the referents, of an object whose header gives neither. */
INLINE int scan_complex(struct marker *m, uint64_t address, uint64_t header) {
  uint64_t *object = (uint64_t *)(m->heap + address);
  uint64_t words = complex_words(m->heap, object, header);
  m->words += words;
  if (type_of(header) == BYTES || type_of(header) == PINNED_BYTES) {
    return 0;
  }
  if (is_array(header)) {
    push_chunk(m, address, 0);
    return 0;
  }
  if (UNLIKELY(2 * words > (uint64_t)(m->limit + MOST_PUSHES - m->top))) {
    return STACK_FULL;
  }
  if (m->lazy && type_of(header) == SELECTOR && follow(m->job, m->heap, address, 0) != address) {
    __sync_bool_compare_and_swap(object, header, m->job->indirection);
    push_slot(m, object + INDIRECTEE);
    push_ref(m, object + SELECTEE);
  } else {
    each_slot(m->heap, object, header, push_slot, m);
  }
  return 0;
}

/* Visits an entry of the stack. Returns 0, or the reason to give up. */
INLINE int visit(struct marker *m, uint64_t ref) {
  if (UNLIKELY(ref & SLICE)) {
    if (m->top > m->limit) {
      return STACK_FULL;
    }
    push_chunk(m, ref & ((UINT64_C(1) << ADDRESS_BITS) - 1), (ref & ~SLICE) >> ADDRESS_BITS);
    return 0;
  }
  if (m->lazy && (ref & ORIGIN)) {
    short_cut(m, object_at(m->heap, ref));
    return 0;
  }
  uint64_t address = ref & ~(uint64_t)TAG_MASK;
  uint8_t *mark = m->marks + (address >> GRANULE_SHIFT);
  if (*mark == m->epoch || (UNLIKELY(*mark == UNMARKED) && !is_below_cursor(m->job, address))) {
    return 0;
  }
  *mark = m->epoch;

  uint64_t *object = (uint64_t *)(m->heap + address);
  uint64_t header = object[0];
  if (UNLIKELY(m->top > m->limit)) {
    return STACK_FULL;
  }
  m->objects++;
  if (UNLIKELY(header & HEADER_COMPLEX)) {
    return scan_complex(m, address, header);
  }
  m->words += words_of(header);
  each_of(object + 1, pointers_of(header), push_slot, m);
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
      uint64_t place = m->lazy ? ref & ~ORIGIN : ref;
      __builtin_prefetch(m->heap + place, 0);
      __builtin_prefetch(m->heap + place + REACH_BYTES, 0);
      __builtin_prefetch(m->marks + (place >> GRANULE_SHIFT), 1);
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

INLINE int64_t mark(struct job *job, uint64_t epoch, const size_t depth, const int lazy) {
  uint64_t *bottom = job->stack;
  if (job->root_count > (uint64_t)(job->stack_end - bottom)) {
    return STACK_FULL;
  }
  struct marker m = {
      .job = job,
      .heap = job->heap,
      .marks = job->marks,
      .top = bottom,
      .limit = job->stack_end - MOST_PUSHES,
      .epoch = (uint8_t)epoch,
      .lazy = lazy,
  };
  each_of((uint64_t *)job->roots, job->root_count, push_ref, &m);
  int failure = depth == 0 ? drain_plain(&m, bottom) : drain_fifo(&m, bottom, depth);
  job->marked_bytes = m.words * sizeof(uint64_t);
  return failure ? failure : m.objects;
}

#define LOOPS(name, depth)                                                                     \
  int64_t mark_##name(struct job *job, uint64_t epoch) { return mark(job, epoch, depth, 0); } \
  int64_t lazy_##name(struct job *job, uint64_t epoch) { return mark(job, epoch, depth, 1); }

LOOPS(plain, 0)
LOOPS(fifo_16, 16)
LOOPS(fifo_32, 32)
