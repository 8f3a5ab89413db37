/*
 * Bump allocation in C: lists of three-word links, in a nursery that is handed out a chunk at a
 * time. The cursor and the limit stay in registers. There is no collector, so a full nursery starts
 * again from its first chunk.
 */
#include <stdint.h>

enum { LINK_BYTES = 24 };

/* Filled in by AllocateBenchmark, a word for each field. Addresses are offsets from `heap`. */
struct job {
  char *heap;
  uint64_t start;
  uint64_t end;
  uint64_t chunk_bytes;
  uint64_t header;
  uint64_t tag;
  uint64_t lists;
  uint64_t links;
};

/* Returns the last list. */
uint64_t allocate_lists(const struct job *given) {
  const struct job job = *given;
  uint64_t cursor = job.start;
  uint64_t limit = cursor + job.chunk_bytes;
  uint64_t list = 0;
  for (uint64_t made = 0; made < job.lists; made++) {
    list = 0;
    for (uint64_t i = 0; i < job.links; i++) {
      if (__builtin_expect(cursor + LINK_BYTES > limit, 0)) {
        cursor = limit == job.end ? job.start : limit;
        limit = cursor + job.chunk_bytes;
      }
      uint64_t *link = (uint64_t *)(job.heap + cursor);
      link[0] = job.header;
      link[1] = list;
      link[2] = made + i;
      list = cursor + job.tag;
      cursor += LINK_BYTES;
    }
  }
  return list;
}
