/*
 * Gharial's mark loop in C, for `gharial mark` to run beside the Java one on the same memory:
 * edge enqueueing, a byte for each mark, and the snapshot cursor test. It marks constructors of
 * every layout, byte arrays, and pointer arrays, a chunk at a time.
 *
 * A reference is an offset from the start of the reservation, with a tag in its low bits.
 * The constants repeat those of the layout package; the lab compares the count and the
 * size of what each loop marks with the graph's, so a change to one side alone fails.
 */
#include <stddef.h>
#include <stdint.h>

enum {
  TAG_MASK = 7,
  GRANULE_SHIFT = 4,
  SEGMENT_SHIFT = 15,
  HEADER_COMPLEX = 4,
  HEADER_TYPE_SHIFT = 8,
  HEADER_POINTERS_SHIFT = 16,
  HEADER_WORDS_SHIFT = 24,
  HEADER_INFO_SHIFT = 32,
  MOST_POINTERS = 255,
  UNMARKED = 0,
  CARD_ELEMENTS = 8,
  CHUNK_ELEMENTS = 128,
  ADDRESS_BITS = 38,
};

/* The codes of ClosureType. */
enum {
  CONSTRUCTOR = 0,
  SMALL_BITMAP_CONSTRUCTOR = 1,
  LARGE_BITMAP_CONSTRUCTOR = 2,
  BYTES = 3,
  ARRAY = 5,
  FROZEN_ARRAY = 6,
  SMALL_ARRAY = 7,
  FROZEN_SMALL_ARRAY = 8,
  PINNED_BYTES = 9,
};

/* Flags an entry of the stack that is an array's address, with the number of a chunk above it. */
#define SLICE (UINT64_C(1) << 63)

struct info_table {
  uint64_t header;
  uint64_t layout; /* The count of pointers, the small bitmap, or the address of the large one. */
  uint32_t fields;
};

/* Returned in place of a count of objects. */
enum { STACK_FULL = -1, UNKNOWN_TYPE = -2 };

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
  const uint64_t *limit; /* Up to here, the stack has room for a small object or a chunk. */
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

/* Pushes one chunk of an array, on top of a slice for the rest. */
INLINE void push_chunk(struct marker *m, uint64_t address, uint64_t chunk) {
  const uint64_t *array = (const uint64_t *)(m->heap + address);
  uint64_t first = chunk * CHUNK_ELEMENTS;
  uint64_t count = (uint32_t)array[1] - first;
  if (count > CHUNK_ELEMENTS) {
    *m->top++ = SLICE | (chunk + 1) << ADDRESS_BITS | address;
    count = CHUNK_ELEMENTS;
  }
  push_all(m, array + 2 + first, count);
}

INLINE int scan_constructor(struct marker *m, const uint64_t *object, uint64_t header) {
  const struct info_table *info = (const void *)(m->heap + (header >> HEADER_INFO_SHIFT));
  uint8_t type = (uint8_t)(header >> HEADER_TYPE_SHIFT);
  uint64_t fields = info->fields;
  if (UNLIKELY(fields > (uint64_t)(m->limit + MOST_POINTERS - m->top))) {
    return STACK_FULL;
  }
  m->words += 1 + fields;
  if (type == CONSTRUCTOR) {
    push_all(m, object + 1, info->layout);
    return 0;
  }
  const uint64_t *bitmap = type == SMALL_BITMAP_CONSTRUCTOR
                               ? &info->layout
                               : (const uint64_t *)(m->heap + info->layout);
  for (uint64_t first = 0; first < fields; first += 64) {
    for (uint64_t bits = *bitmap++; bits != 0; bits &= bits - 1) {
      push_all(m, object + 1 + first + __builtin_ctzll(bits), 1);
    }
  }
  return 0;
}

/* Counts the size, and pushes the referents, of an object whose header gives neither. */
INLINE int scan_complex(struct marker *m, uint64_t address, uint64_t header) {
  const uint64_t *object = (const uint64_t *)(m->heap + address);
  switch ((uint8_t)(header >> HEADER_TYPE_SHIFT)) {
    case BYTES:
    case PINNED_BYTES:
      m->words += (((uint32_t)header >> HEADER_POINTERS_SHIFT) + object[1] + 7) / 8;
      return 0;
    case ARRAY:
    case FROZEN_ARRAY: {
      uint64_t capacity = object[1] >> 32;
      uint64_t cards = (capacity + CARD_ELEMENTS - 1) / CARD_ELEMENTS;
      m->words += 2 + capacity + (cards + 7) / 8;
      break;
    }
    case SMALL_ARRAY:
    case FROZEN_SMALL_ARRAY:
      m->words += 2 + (uint64_t)(uint32_t)object[1];
      break;
    case CONSTRUCTOR:
    case SMALL_BITMAP_CONSTRUCTOR:
    case LARGE_BITMAP_CONSTRUCTOR:
      return scan_constructor(m, object, header);
    default:
      return UNKNOWN_TYPE;
  }
  push_chunk(m, address, 0);
  return 0;
}

/* Marks an object and pushes its referents. Returns 0, or the reason to give up. */
INLINE int visit(struct marker *m, uint64_t ref) {
  if (UNLIKELY(ref & SLICE)) {
    if (m->top > m->limit) {
      return STACK_FULL;
    }
    push_chunk(m, ref & ((UINT64_C(1) << ADDRESS_BITS) - 1), (ref & ~SLICE) >> ADDRESS_BITS);
    return 0;
  }
  uint64_t address = ref & ~(uint64_t)TAG_MASK;
  uint8_t *mark = m->marks + (address >> GRANULE_SHIFT);
  if (*mark == m->epoch ||
      (UNLIKELY(*mark == UNMARKED) && address >= m->snapshot_cursors[address >> SEGMENT_SHIFT])) {
    return 0;
  }
  *mark = m->epoch;

  const uint64_t *object = (const uint64_t *)(m->heap + address);
  uint64_t header = object[0];
  if (UNLIKELY(m->top > m->limit)) {
    return STACK_FULL;
  }
  m->objects++;
  if (UNLIKELY(header & HEADER_COMPLEX)) {
    return scan_complex(m, address, header);
  }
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
