/*
 * Lets GHC's heap have transparent huge pages, as Gharial's and HotSpot's do, when the variable
 * HUGE_PAGES is set. It is linked with --wrap for mmap, mmap64 and madvise.
 *
 * GHC reserves its address space without access, and maps each megabyte anew when it needs it. No
 * two megabytes are then one mapping at their first touch, and the kernel gives them small pages.
 * Here the whole reservation is writable from the start, and the later mappings are skipped.
 */
#define _GNU_SOURCE
#include <stdlib.h>
#include <sys/mman.h>

void *__real_mmap(void *, size_t, int, int, int, off_t);
int __real_madvise(void *, size_t, int);

/* Nothing else that the runtime maps comes near this size. */
#define LEAST_RESERVATION ((size_t)1 << 36)

static char *reserved;
static size_t reserved_bytes;

static int is_reserved(void *address) {
  return (size_t)((char *)address - reserved) < reserved_bytes;
}

void *__wrap_mmap(void *address, size_t bytes, int access, int flags, int file, off_t offset) {
  if ((flags & MAP_FIXED) && is_reserved(address)) {
    return address;
  }
  if (access != PROT_NONE || bytes < LEAST_RESERVATION || getenv("HUGE_PAGES") == NULL) {
    return __real_mmap(address, bytes, access, flags, file, offset);
  }
  void *start =
      __real_mmap(address, bytes, PROT_READ | PROT_WRITE, flags | MAP_NORESERVE, file, offset);
  if (start != MAP_FAILED) {
    reserved = start;
    reserved_bytes = bytes;
    __real_madvise(start, bytes, MADV_HUGEPAGE);
  }
  return start;
}

void *__wrap_mmap64(void *address, size_t bytes, int access, int flags, int file, off_t offset) {
  return __wrap_mmap(address, bytes, access, flags, file, offset);
}

/* Advice about core dumps would split the mapping again. */
int __wrap_madvise(void *address, size_t bytes, int advice) {
  int splits = advice == MADV_DODUMP || advice == MADV_DONTDUMP;
  return splits && is_reserved(address) ? 0 : __real_madvise(address, bytes, advice);
}
