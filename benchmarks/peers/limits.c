/* What one core can ask of the memory system: stores, memcpy, and independent random loads. */
#include <stdint.h>
#include <string.h>

enum { LINE_WORDS = 8 };

/* Filled in by LimitsBenchmark, a word for each field. */
struct job {
  uint64_t *from;
  uint64_t *to;
  uint64_t words;
  uint64_t loads;
  uint64_t seed;
};

/* Fills `to` with the seed, and returns how many words that was. */
uint64_t store_words(const struct job *given) {
  const struct job job = *given;
  for (uint64_t i = 0; i < job.words; i++) {
    job.to[i] = job.seed;
  }
  return job.words;
}

uint64_t copy_words(const struct job *job) {
  memcpy(job->to, job->from, job->words * sizeof(uint64_t));
  return job->words;
}

/* Returns the sum of a word from each of many random lines. No address depends on a load. */
uint64_t load_randomly(const struct job *given) {
  const struct job job = *given;
  uint64_t lines = job.words / LINE_WORDS;
  uint64_t random = job.seed;
  uint64_t sum = 0;
  for (uint64_t i = 0; i < job.loads; i++) {
    /* Knuth's linear congruential generator, whose high half picks the line. */
    random = random * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    sum += job.from[((random >> 32) * lines >> 32) * LINE_WORDS];
  }
  return sum;
}
