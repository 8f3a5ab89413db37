/*
 * Runs the plain loop of mark.c on a copy of a graph, for Cachegrind to count.
 * Arguments: the file of the copy, its first address, its length, the root, and the objects.
 * Objects and marks keep their addresses modulo ALIGNMENT, and so fall in the same sets.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mark.c"

enum { ALIGNMENT = 1 << 21, STACK_WORDS = 1 << 12 };

static char *window(uint64_t first, uint64_t bytes) {
  return (char *)aligned_alloc(ALIGNMENT, (bytes / ALIGNMENT + 2) * ALIGNMENT) + first % ALIGNMENT;
}

int main(int count, char **words) {
  if (count != 6) {
    return 2;
  }
  uint64_t first = strtoull(words[2], NULL, 10);
  uint64_t bytes = strtoull(words[3], NULL, 10);
  uint64_t root = strtoull(words[4], NULL, 10);
  int64_t objects = strtoll(words[5], NULL, 10);

  char *heap = window(first, bytes);
  FILE *file = fopen(words[1], "rb");
  if (file == NULL || fread(heap, 1, bytes, file) != bytes) {
    return 2;
  }
  char *marks = window(first >> GRANULE_SHIFT, bytes >> GRANULE_SHIFT);
  memset(marks, 1, bytes >> GRANULE_SHIFT);
  static uint64_t stack[STACK_WORDS];
  struct job job = {
      .heap = heap - first,
      .marks = (uint8_t *)marks - (first >> GRANULE_SHIFT),
      .stack = stack,
      .stack_end = stack + STACK_WORDS,
      .roots = &root,
      .root_count = 1,
  };

  /* The first cycle fills the caches and is charged to main; the second keeps its own name. */
  int64_t (*volatile counted)(struct job *, uint64_t) = mark_plain;
  return mark(&job, 2, 0, 0) == objects && counted(&job, 1) == objects ? 0 : 1;
}
