/*
 * The sweep of a byte-per-mark bitmap in C, by words and by vectors. An epoch is 1 or 2, so a mask
 * keeps the marks of this cycle and clears the others.
 */
#include <stdint.h>

#define LOW_BITS UINT64_C(0x0101010101010101)
#define EVEN_BYTES UINT64_C(0x00ff00ff00ff00ff)

typedef uint64_t vector __attribute__((vector_size(32)));

/* The bytes of this many vectors add up with no carry. It divides every segment's bitmap. */
enum { STRIP_VECTORS = 64 };

/* Filled in by SweepBenchmark, a word for each field. */
struct job {
  char *const *bitmaps; /* The marks of each segment. */
  uint64_t segments;
  uint64_t bitmap_bytes;
  uint64_t epoch;
};

/* Each of these returns how many marks stay. */

uint64_t sweep_words(const struct job *given) {
  const struct job job = *given;
  uint64_t keep = LOW_BITS * job.epoch;
  uint64_t live = 0;
  for (uint64_t segment = 0; segment < job.segments; segment++) {
    uint64_t *marks = (uint64_t *)job.bitmaps[segment];
    for (uint64_t i = 0; i < job.bitmap_bytes / sizeof *marks; i++) {
      marks[i] &= keep;
      live += (uint64_t)__builtin_popcountll(marks[i]);
    }
  }
  return live;
}

uint64_t sweep_vectors(const struct job *given) {
  const struct job job = *given;
  uint64_t keep = LOW_BITS * job.epoch;
  uint64_t total = 0;
  for (uint64_t segment = 0; segment < job.segments; segment++) {
    vector *marks = (vector *)job.bitmaps[segment];
    for (vector *end = marks + job.bitmap_bytes / sizeof *marks; marks != end;) {
      vector sums = {0};
      for (int i = 0; i < STRIP_VECTORS; i++, marks++) {
        *marks &= keep;
        sums += *marks;
      }
      sums = (sums & EVEN_BYTES) + (sums >> 8 & EVEN_BYTES);
      total += (sums[0] + sums[1] + sums[2] + sums[3]) * UINT64_C(0x0001000100010001) >> 48;
    }
  }
  return total / job.epoch;
}
