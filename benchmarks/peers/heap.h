/*
 * Gharial's objects, as the C twins read them. A reference is an offset from the start of the
 * reservation, with a tag in its low bits. A graph has no stacks, static objects or compact regions,
 * so there are none here.
 *
 * The constants repeat those of the layout package. The lab holds each twin to the result of the
 * Java kernel, so a change to one side alone fails.
 */
#include <stddef.h>
#include <stdint.h>

#define INLINE static inline __attribute__((always_inline))
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

enum {
  TAG_MASK = 7,
  ADDRESS_BITS = 38,
  FORWARDED = 1,
  HEADER_COMPLEX = 4,
  CARD_ELEMENTS = 8,
  CHUNK_ELEMENTS = 128,
  SELECTOR_DEPTH = 16,
};

/* CLibrary defines this as the constants of ClosureType, in their order. */
enum { CLOSURE_TYPES };

/* The words of a selector. */
enum { INDIRECTEE = 1, SELECTEE = 2, SELECTION = 3 };

struct info_table {
  uint64_t header;
  uint64_t layout; /* The count of pointers, the small bitmap, or the address of the large one. */
  uint32_t fields;
};

INLINE uint8_t type_of(uint64_t header) { return (uint8_t)(header >> 8); }

INLINE uint64_t pointers_of(uint64_t header) { return (uint8_t)(header >> 16); }

INLINE uint64_t words_of(uint64_t header) { return (uint8_t)(header >> 24); }

INLINE uint64_t *object_at(char *heap, uint64_t ref) {
  return (uint64_t *)(heap + (ref & ((UINT64_C(1) << ADDRESS_BITS) - 8)));
}

INLINE int is_array(uint64_t header) {
  uint8_t type = type_of(header);
  return type == ARRAY || type == FROZEN_ARRAY || type == SMALL_ARRAY || type == FROZEN_SMALL_ARRAY;
}

/* The size in words of an object whose header is complex. */
INLINE uint64_t complex_words(char *heap, const uint64_t *object, uint64_t header) {
  switch (type_of(header)) {
    case BYTES:
    case PINNED_BYTES:
      return (((uint32_t)header >> 16) + object[1] + 7) / 8;
    case ARRAY:
    case FROZEN_ARRAY: {
      uint64_t capacity = object[1] >> 32;
      return 2 + capacity + ((capacity + CARD_ELEMENTS - 1) / CARD_ELEMENTS + 7) / 8;
    }
    case SMALL_ARRAY:
    case FROZEN_SMALL_ARRAY:
      return 2 + (uint64_t)(uint32_t)object[1];
    default: {
      uint64_t fields = ((const struct info_table *)(heap + (header >> 32)))->fields;
      return 1 + (fields == 0 ? 1 : fields);
    }
  }
}

/* Each caller passes a constant, so the compiler inlines it. */
typedef void slot_visitor(void *context, uint64_t *slot);

INLINE void each_of(uint64_t *slot, uint64_t count, slot_visitor *visit, void *context) {
  for (uint64_t *end = slot + count; slot != end; slot++) {
    visit(context, slot);
  }
}

INLINE void each_bit(uint64_t *slots, const uint64_t *bitmap, uint64_t count, slot_visitor *visit,
                     void *context) {
  for (uint64_t first = 0; first < count; first += 64) {
    for (uint64_t bits = *bitmap++; bits != 0; bits &= bits - 1) {
      visit(context, slots + first + __builtin_ctzll(bits));
    }
  }
}

/* Shows the pointer slots of an object whose header is complex. */
INLINE void each_slot(char *heap, uint64_t *object, uint64_t header, slot_visitor *visit,
                      void *context) {
  const struct info_table *info = (const void *)(heap + (header >> 32));
  switch (type_of(header)) {
    case BYTES:
    case PINNED_BYTES:
      break;
    case ARRAY ... FROZEN_SMALL_ARRAY:
      each_of(object + 2, (uint32_t)object[1], visit, context);
      break;
    case SMALL_BITMAP_CONSTRUCTOR:
      each_bit(object + 1, &info->layout, 1, visit, context);
      break;
    case LARGE_BITMAP_CONSTRUCTOR:
      each_bit(object + 1, object_at(heap, info->layout), info->fields, visit, context);
      break;
    default:
      each_of(object + 1, info->layout, visit, context);
  }
}

/*
 * Short cuts, as in ShortCuts. A twin that takes them defines TAKES_SHORT_CUTS, and these three.
 */
#ifdef TAKES_SHORT_CUTS
struct job;
INLINE int is_readable(const struct job *job, uint64_t ref);
INLINE int is_usable(const struct job *job, uint64_t ref);
INLINE void set_indirectee(uint64_t *thunk, uint64_t ref);

static uint64_t follow(const struct job *job, char *heap, uint64_t start, int depth);

INLINE int may_stand_for_another(uint64_t header) {
  return !(header & FORWARDED) && (type_of(header) == SELECTOR || type_of(header) == INDIRECTION);
}

/* What a reference stands for, one step on, or null. */
static uint64_t step(const struct job *job, char *heap, uint64_t ref, int depth) {
  if (ref == 0 || (ref & TAG_MASK) || !is_readable(job, ref)) {
    return 0;
  }
  const uint64_t *thunk = object_at(heap, ref);
  if (!may_stand_for_another(*thunk)) {
    return 0;
  }
  uint64_t next = thunk[INDIRECTEE];
  if (next == 0 && depth < SELECTOR_DEPTH) {
    uint64_t selectee = follow(job, heap, thunk[SELECTEE], depth + 1);
    if ((selectee & TAG_MASK) && is_readable(job, selectee)) {
      const uint64_t *constructor = object_at(heap, selectee);
      if (!(*constructor & FORWARDED) && *constructor >> 32 == thunk[SELECTION] >> 40) {
        next = constructor[1 + (uint16_t)(thunk[SELECTION] >> 24)];
      }
    }
  }
  return next != 0 && is_usable(job, next) ? next : 0;
}

/* The furthest object that a reference stands for. Selectors on the way are given the result. */
static uint64_t follow(const struct job *job, char *heap, uint64_t start, int depth) {
  uint64_t result = start;
  uint64_t landmark = start;
  uint64_t steps = 0;
  for (uint64_t next; (next = step(job, heap, result, depth)) != 0;) {
    if (next == landmark) {
      return start;
    }
    result = next;
    steps++;
    if ((steps & (steps - 1)) == 0) {
      landmark = result;
    }
  }
  for (uint64_t at = start; steps > 0 && at != result && at != 0; steps--) {
    uint64_t next = step(job, heap, at, depth);
    if (next != 0 && object_at(heap, at)[INDIRECTEE] == 0) {
      set_indirectee(object_at(heap, at), result);
    }
    at = next;
  }
  return result;
}
#endif
