/*
 * The hook of `gharial capture`. It writes the live heap of a GHC program after each major
 * collection that is the largest so far, in the format of docs/formats.md, and does nothing
 * unless GHARIAL_CAPTURE names a folder. Link it into a program with
 *
 *     ghc Main.hs gharial-hook.c -optl-Wl,--wrap=hs_main
 *
 * or build it with -DPRELOAD as a library for LD_PRELOAD.
 *
 * One build serves the threaded runtime and the other. Of what is read here, only the end of a
 * generation differs between them, so generations are found by their links and never by index.
 */
#define _GNU_SOURCE
#include "Rts.h"
#include "ghcversion.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef PRELOAD
/* The library is also loaded into shells and other wrappers, which have none of these. */
#pragma weak RtsFlags
#pragma weak g0
#pragma weak oldest_gen
#pragma weak stg_arg_bitmaps
#pragma weak stg_CHARLIKE_closure
#pragma weak stg_INTLIKE_closure
#pragma weak stg_END_TSO_QUEUE_closure
#pragma weak stg_MSG_NULL_info
#endif

_Static_assert(sizeof(StgWord) == 8, "only 64-bit programs can be captured");

#define NAME(type) [type] = #type
static const char *const type_names[N_CLOSURE_TYPES] = {
    NAME(CONSTR), NAME(CONSTR_1_0), NAME(CONSTR_0_1), NAME(CONSTR_2_0), NAME(CONSTR_1_1),
    NAME(CONSTR_0_2), NAME(CONSTR_NOCAF), NAME(FUN), NAME(FUN_1_0), NAME(FUN_0_1), NAME(FUN_2_0),
    NAME(FUN_1_1), NAME(FUN_0_2), NAME(FUN_STATIC), NAME(THUNK), NAME(THUNK_1_0), NAME(THUNK_0_1),
    NAME(THUNK_2_0), NAME(THUNK_1_1), NAME(THUNK_0_2), NAME(THUNK_STATIC), NAME(THUNK_SELECTOR),
    NAME(BCO), NAME(AP), NAME(PAP), NAME(AP_STACK), NAME(IND), NAME(IND_STATIC),
    NAME(BLOCKING_QUEUE), NAME(BLACKHOLE), NAME(MVAR_CLEAN), NAME(MVAR_DIRTY), NAME(TVAR),
    NAME(ARR_WORDS), NAME(MUT_ARR_PTRS_CLEAN), NAME(MUT_ARR_PTRS_DIRTY),
    NAME(MUT_ARR_PTRS_FROZEN_CLEAN), NAME(MUT_ARR_PTRS_FROZEN_DIRTY), NAME(MUT_VAR_CLEAN),
    NAME(MUT_VAR_DIRTY), NAME(WEAK), NAME(PRIM), NAME(MUT_PRIM), NAME(TSO), NAME(STACK),
    NAME(TREC_CHUNK), NAME(SMALL_MUT_ARR_PTRS_CLEAN), NAME(SMALL_MUT_ARR_PTRS_DIRTY),
    NAME(SMALL_MUT_ARR_PTRS_FROZEN_CLEAN), NAME(SMALL_MUT_ARR_PTRS_FROZEN_DIRTY),
    NAME(COMPACT_NFDATA),
#ifdef CONTINUATION
    NAME(CONTINUATION),
#endif
};

static char *folder;
static pid_t owner;
static bool stopped;
static uint64_t largest;
static char version[32];
static RtsConfig original;

/* ---- Failure: the reason is left for `gharial capture`, and the program carries on. ---- */

static jmp_buf escape;

static int create(const char *name, int flags) {
  char path[PATH_MAX];
  snprintf(path, sizeof path, "%s/%s", folder, name);
  return open(path, O_WRONLY | O_CREAT | O_CLOEXEC | flags, 0666);
}

static void refuse(const char *reason, const char *detail) {
  int file = create("error", O_TRUNC);
  if (file >= 0) {
    dprintf(file, "%s%s\n", reason, detail);
    close(file);
  }
  stopped = true;
}

static _Noreturn void fail(const char *reason, const char *detail) {
  refuse(reason, detail);
  longjmp(escape, 1);
}

static void *present(void *memory) {
  if (!memory) fail("the hook ran out of memory", "");
  return memory;
}

/* ---- A list of words, and a set of addresses with a bit for each word. ---- */

typedef struct {
  StgWord *words;
  size_t count, room;
} List;

static List found, roots, candidates;

static void append(List *list, StgWord word) {
  if (list->count == list->room) {
    size_t room = 2 * list->room + 1024;
    list->words = present(realloc(list->words, room * sizeof(StgWord)));
    list->room = room;
  }
  list->words[list->count++] = word;
}

enum { FAN_OUT = 1 << 14, PAGE_WORDS = MBLOCK_SIZE / sizeof(StgWord) };

typedef struct {
  bool in_heap;
  uint64_t reached[PAGE_WORDS / 64];
} Page;

static Page **pages[FAN_OUT];
static uint64_t objects;

static Page *page_of(StgWord address) {
  StgWord number = address / MBLOCK_SIZE;
  if (number / FAN_OUT >= FAN_OUT) fail("the hook met a pointer that leads nowhere", "");
  Page ***table = &pages[number / FAN_OUT];
  if (!*table) *table = present(calloc(FAN_OUT, sizeof(Page *)));
  Page **page = &(*table)[number % FAN_OUT];
  if (!*page) *page = present(calloc(1, sizeof(Page)));
  return *page;
}

static bool is_reached(StgWord address) {
  StgWord word = address % MBLOCK_SIZE / sizeof(StgWord);
  return page_of(address)->reached[word / 64] >> word % 64 & 1;
}

static void set_reached(StgWord address) {
  StgWord word = address % MBLOCK_SIZE / sizeof(StgWord);
  page_of(address)->reached[word / 64] |= UINT64_C(1) << word % 64;
  objects++;
}

static void empty(List *list) {
  free(list->words);
  *list = (List){0};
}

static void forget_traversal(void) {
  for (size_t high = 0; high < FAN_OUT; high++) {
    for (size_t low = 0; pages[high] && low < FAN_OUT; low++) free(pages[high][low]);
    free(pages[high]);
    pages[high] = NULL;
  }
  empty(&found);
  empty(&roots);
  objects = 0;
}

/* ---- The pointers of each closure type, which are appended to `found`. ---- */

static bool within(StgWord address, const void *table, size_t entries) {
  return address - (StgWord)table < entries * sizeof(StgIntCharlikeClosure);
}

/*
 * GHC shares one closure for each small Char and Int, so their addresses would spell out the
 * program's strings. The first of each table stands for them all. A pointer into a compact region
 * becomes one to the region, which is all that a collector makes of it.
 */
static void pointer(const void *target) {
  StgWord ref = (StgWord)target, tag = ref & TAG_MASK;
  if (!ref) return;
  if (page_of(ref)->in_heap) {
    bdescr *block = Bdescr((StgPtr)(ref - tag));
    if (block->flags & BF_COMPACT) {
      ref = (StgWord)((StgCompactNFDataBlock *)(block->blocks ? block : block->link)->start)->owner;
    }
  } else if (within(ref, stg_CHARLIKE_closure, MAX_CHARLIKE - MIN_CHARLIKE + 1)) {
    ref = (StgWord)stg_CHARLIKE_closure + tag;
  } else if (within(ref, stg_INTLIKE_closure, MAX_INTLIKE - MIN_INTLIKE + 1)) {
    ref = (StgWord)stg_INTLIKE_closure + tag;
  }
  append(&found, ref);
}

static void pointers(StgClosure *const *slots, StgWord count) {
  for (StgWord i = 0; i < count; i++) pointer(slots[i]);
}

/* A clear bit means a pointer. */
static void by_bitmap(const void *slots, StgWord count, const StgWord *bits) {
  for (StgWord i = 0; i < count; i++) {
    if (!(bits[i / 64] >> i % 64 & 1)) pointer(((StgClosure *const *)slots)[i]);
  }
}

static void application(StgClosure *function, const void *arguments, StgWord count) {
  pointer(function);
  StgClosure *code = UNTAG_CLOSURE(function);
  const StgFunInfoTable *info = get_fun_itbl(code);
  StgWord kind = info->f.fun_type;
  if (kind == ARG_BCO) {
    by_bitmap(arguments, count, BCO_BITMAP(code)->bitmap);
  } else if (kind == ARG_GEN_BIG) {
    by_bitmap(arguments, count, GET_FUN_LARGE_BITMAP(info)->bitmap);
  } else {
    StgWord bits = BITMAP_BITS(kind == ARG_GEN ? info->f.b.bitmap : stg_arg_bitmaps[kind]);
    by_bitmap(arguments, count, &bits);
  }
}

static void frames(StgPtr frame, StgPtr end) {
  for (; frame < end; frame += stack_frame_sizeW((StgClosure *)frame)) {
    const StgRetInfoTable *info = get_ret_itbl((StgClosure *)frame);
    if (info->i.type == RET_FUN) {
      StgRetFun *call = (StgRetFun *)frame;
      application(call->fun, call->payload, call->size);
    } else if (info->i.type == RET_BCO) {
      StgBCO *code = (StgBCO *)frame[1];
      pointer(code);
      by_bitmap(frame + 2, BCO_BITMAP_SIZE(code), BCO_BITMAP(code)->bitmap);
    } else if (info->i.type == RET_BIG) {
      by_bitmap(frame + 1, GET_LARGE_BITMAP(&info->i)->size, GET_LARGE_BITMAP(&info->i)->bitmap);
    } else {
      StgWord bits = BITMAP_BITS(info->i.layout.bitmap);
      by_bitmap(frame + 1, BITMAP_SIZE(info->i.layout.bitmap), &bits);
    }
    if (info->i.srt) pointer(GET_SRT(info));
  }
}

static void thread(StgTSO *tso) {
  pointer(tso->stackobj);
  pointer(tso->_link);
  pointer(tso->trec);
  pointer(tso->blocked_exceptions);
  pointer(tso->bq);
  unsigned why = tso->why_blocked;
  if (why == NotBlocked || why == BlockedOnMVar || why == BlockedOnMVarRead ||
      why == BlockedOnBlackHole || why == BlockedOnMsgThrowTo) {
    pointer(tso->block_info.closure);
  }
}

/* GHC never looks inside a static object that leads to no CAF, so its pointers are left out. */
static bool is_inert(StgClosure *object, const StgInfoTable *info) {
  if (info->type == CONSTR_NOCAF) return !page_of((StgWord)object)->in_heap;
  return info->layout.payload.ptrs && !page_of((StgWord)object)->in_heap &&
         ((StgWord)*STATIC_LINK(info, object) & 3) == 3;
}

/* Finds an object's pointers, its reference table last, and returns the format's `detail`. */
static StgWord scan(StgClosure *object) {
  const StgInfoTable *info = get_itbl(object);
  if (info->type >= N_CLOSURE_TYPES || !type_names[info->type]) {
    fail("the hook met a closure type that it does not know, in GHC ", version);
  }
  switch (info->type) {
    case CONSTR ... CONSTR_NOCAF:
      if (!is_inert(object, info)) pointers(object->payload, info->layout.payload.ptrs);
      return info->srt < TAG_MASK ? info->srt + 1 : TAG_MASK;
    case FUN ... FUN_STATIC:
      if (!is_inert(object, info)) pointers(object->payload, info->layout.payload.ptrs);
      if (info->srt) pointer(GET_FUN_SRT(get_fun_itbl(object)));
      return get_fun_itbl(object)->f.arity;
    case THUNK ... THUNK_STATIC:
      if (info->type != THUNK_STATIC) {
        pointers(((StgThunk *)object)->payload, info->layout.payload.ptrs);
      }
      if (info->srt) pointer(GET_SRT(get_thunk_itbl(object)));
      return 0;
    case THUNK_SELECTOR:
      pointer(((StgSelector *)object)->selectee);
      return info->layout.selector_offset;
    case IND: case IND_STATIC: case BLACKHOLE: {
      StgClosure *target = ((StgInd *)object)->indirectee;
      unsigned type = get_itbl(UNTAG_CLOSURE(target))->type;
      pointer(target);
      return type == TSO || type == BLOCKING_QUEUE;
    }
    case AP:
      application(((StgAP *)object)->fun, ((StgAP *)object)->payload, ((StgAP *)object)->n_args);
      return 0;
    case PAP:
      application(((StgPAP *)object)->fun, ((StgPAP *)object)->payload, ((StgPAP *)object)->n_args);
      return 0;
    case AP_STACK: {
      StgAP_STACK *frozen = (StgAP_STACK *)object;
      pointer(frozen->fun);
      frames((StgPtr)frozen->payload, (StgPtr)frozen->payload + frozen->size);
      return 0;
    }
    case STACK: {
      StgStack *stack = (StgStack *)object;
      frames(stack->sp, stack->stack + stack->stack_size);
      return 0;
    }
#ifdef CONTINUATION
    case CONTINUATION: {
      StgContinuation *rest = (StgContinuation *)object;
      frames(rest->stack, rest->stack + rest->stack_size);
      return 0;
    }
#endif
    case TSO:
      thread((StgTSO *)object);
      return 0;
    case BCO:
      pointer(((StgBCO *)object)->instrs);
      pointer(((StgBCO *)object)->literals);
      pointer(((StgBCO *)object)->ptrs);
      return 0;
    case WEAK:
      pointer(((StgWeak *)object)->cfinalizers);
      pointer(((StgWeak *)object)->key);
      pointer(((StgWeak *)object)->value);
      pointer(((StgWeak *)object)->finalizer);
      return 0;
    case TREC_CHUNK: {
      StgTRecChunk *chunk = (StgTRecChunk *)object;
      pointer(chunk->prev_chunk);
      for (StgWord i = 0; i < chunk->next_entry_idx; i++) {
        pointer(chunk->entries[i].tvar);
        pointer(chunk->entries[i].expected_value);
        pointer(chunk->entries[i].new_value);
      }
      return 0;
    }
    case MUT_ARR_PTRS_CLEAN ... MUT_ARR_PTRS_FROZEN_CLEAN:
      pointers(((StgMutArrPtrs *)object)->payload, ((StgMutArrPtrs *)object)->ptrs);
      return 0;
    case SMALL_MUT_ARR_PTRS_CLEAN ... SMALL_MUT_ARR_PTRS_FROZEN_CLEAN:
      pointers(((StgSmallMutArrPtrs *)object)->payload, ((StgSmallMutArrPtrs *)object)->ptrs);
      return 0;
    case ARR_WORDS: case COMPACT_NFDATA:
      return 0;
    default:
      pointers(object->payload, info->layout.payload.ptrs);
      return 0;
  }
}

static StgWord size_in_words(StgClosure *object) {
  return get_itbl(object)->type == COMPACT_NFDATA
             ? compact_nfdata_full_sizeW((StgCompactNFData *)object)
             : closure_sizeW(object);
}

/* ---- Finding the live objects. ---- */

static void root(const void *object) {
  append(&roots, (StgWord)object);
  append(&found, (StgWord)object);
  while (found.count) {
    StgWord address = found.words[--found.count] & ~(StgWord)TAG_MASK;
    if (!is_reached(address)) {
      set_reached(address);
      scan((StgClosure *)address);
    }
  }
}

static void root_if_unreached(const void *object) {
  if (!is_reached((StgWord)object)) root(object);
}

static void threads_and_weak_pointers(generation *gen) {
  for (StgTSO *tso = gen->threads; tso != END_TSO_QUEUE; tso = tso->global_link) root(tso);
  for (StgWeak *weak = gen->weak_ptr_list; weak; weak = weak->link) root(weak);
}

/*
 * The runtime does not export its other roots, such as retained CAFs and sparks. But all that the
 * collection has just copied is live, so whatever has not been reached by now hangs from one.
 */
static void other_survivors(generation *gen) {
  for (bdescr *block = gen->blocks; block; block = block->link) {
    for (StgPtr at = block->start; at < block->free;) {
      StgClosure *object = (StgClosure *)at;
      /* These two were written over a longer object since, in waking a deadlocked thread. */
      if (*at && (get_itbl(object)->type == IND || GET_INFO(object) == &stg_MSG_NULL_info)) break;
      if (*at) root_if_unreached(object);
      at += *at ? size_in_words(object) : 1;
    }
  }
  for (bdescr *block = gen->large_objects; block; block = block->link) {
    /* A pinned block holds dead objects beside the live ones. */
    if (!(block->flags & BF_PINNED)) root_if_unreached(block->start);
  }
}

static void each_generation(void (*action)(generation *)) {
  for (generation *gen = g0;; gen = gen->to) {
    action(gen);
    if (gen == oldest_gen) return;
  }
}

static void traverse_known_roots(void) {
  void *position;
  for (void *block = getFirstMBlock(&position); block; block = getNextMBlock(&position, block)) {
    page_of((StgWord)block)->in_heap = true;
  }
  each_generation(threads_and_weak_pointers);
}

/*
 * The first traversal takes many roots from the middle of a structure, which would hand a marker
 * work that it could not have seen so early. A root can only lead to those that were taken before
 * it, so a second traversal in the opposite order keeps just the ones that nothing else leads to.
 */
static void traverse(void) {
  traverse_known_roots();
  size_t known = roots.count;
  each_generation(other_survivors);
  candidates = roots;
  roots = (List){0};
  forget_traversal();
  traverse_known_roots();
  while (candidates.count > known) root_if_unreached((void *)candidates.words[--candidates.count]);
}

/* ---- Writing. ---- */

static int out = -1;
static unsigned char buffer[1 << 16];
static size_t buffered;
static uint32_t crc, crc_table[256];

static void flush(void) {
  for (size_t done = 0; done < buffered;) {
    ssize_t written = write(out, buffer + done, buffered - done);
    if (written < 0 && errno != EINTR) fail("the hook cannot write the heap: ", strerror(errno));
    if (written > 0) done += written;
  }
  buffered = 0;
}

static void put_byte(unsigned char byte) {
  if (buffered == sizeof buffer) flush();
  buffer[buffered++] = byte;
  crc = crc_table[(crc ^ byte) & 0xff] ^ crc >> 8;
}

static void put_bytes(const char *text) {
  while (*text) put_byte(*text++);
}

static void put_number(uint64_t number) {
  for (; number >= 0x80; number >>= 7) put_byte(number | 0x80);
  put_byte(number);
}

static void put_text(const char *text) {
  put_number(strlen(text));
  put_bytes(text);
}

static void put_object(StgWord address, StgWord previous) {
  StgClosure *object = (StgClosure *)address;
  found.count = 0;
  StgWord detail = scan(object);
  put_number((address - previous) / sizeof(StgWord));
  put_number(2 * get_itbl(object)->type + !page_of(address)->in_heap);
  put_number(size_in_words(object));
  put_number(detail);
  put_number(found.count);
  for (size_t i = 0; i < found.count; i++) {
    StgWord distance = found.words[i] - address;
    put_number(distance << 1 ^ -(distance >> 63));
  }
}

static void put_objects(void) {
  StgWord previous = 0;
  for (StgWord number = 0; number < (StgWord)FAN_OUT * FAN_OUT; number++) {
    if (!pages[number / FAN_OUT]) {
      number += FAN_OUT - 1;
      continue;
    }
    Page *page = pages[number / FAN_OUT][number % FAN_OUT];
    for (StgWord i = 0; page && i < PAGE_WORDS / 64; i++) {
      for (uint64_t rest = page->reached[i]; rest; rest &= rest - 1) {
        StgWord address = number * MBLOCK_SIZE + (64 * i + __builtin_ctzll(rest)) * sizeof(StgWord);
        put_object(address, previous);
        previous = address;
      }
    }
  }
}

static void put_file(const struct GCDetails_ *collection) {
  for (uint32_t byte = 0; byte < 256; byte++) {
    uint32_t rest = byte;
    for (int bit = 0; bit < 8; bit++) rest = rest >> 1 ^ (rest & 1 ? 0xedb88320 : 0);
    crc_table[byte] = rest;
  }
  crc = UINT32_MAX;
  put_bytes("GHARIAL HEAP\n");
  put_number(1);
  put_text(version);
  put_number(collection->elapsed_ns);
  put_number(collection->threads);
  put_number(collection->live_bytes);
  put_number(N_CLOSURE_TYPES);
  for (int type = 0; type < N_CLOSURE_TYPES; type++) put_text(type_names[type] ?: "");
  put_number(objects);
  put_number(roots.count);
  for (size_t i = 0; i < roots.count; i++) put_number(roots.words[i]);
  put_objects();
  uint32_t sum = ~crc;
  for (int shift = 0; shift < 32; shift += 8) put_byte(sum >> shift);
  put_bytes("END\n");
  flush();
}

static void capture(const struct GCDetails_ *collection) {
  traverse();
  out = create("part", O_TRUNC);
  if (out < 0) fail("the hook cannot write the heap: ", strerror(errno));
  put_file(collection);
  char part[PATH_MAX], whole[PATH_MAX];
  snprintf(part, sizeof part, "%s/part", folder);
  snprintf(whole, sizeof whole, "%s/heap", folder);
  if (rename(part, whole)) fail("the hook cannot write the heap: ", strerror(errno));
}

/* ---- The way in. ---- */

/* Every Haskell thread is stopped while this runs, and the collection's clock has been read. */
static void after_collection(const struct GCDetails_ *collection) {
  if (original.gcDoneHook) original.gcDoneHook(collection);
  if (stopped || getpid() != owner) return;
  if (RtsFlags.GcFlags.useNonmoving || RtsFlags.GcFlags.sweep) {
    refuse("a heap that is swept cannot be captured; run it without +RTS -xn or -w", "");
  } else if (collection->gen == oldest_gen->no && collection->live_bytes > largest) {
    int saved_errno = errno;
    largest = collection->live_bytes;
    if (!setjmp(escape)) capture(collection);
    if (out >= 0) close(out);
    out = -1;
    forget_traversal();
    empty(&candidates);
    errno = saved_errno;
  }
}

/* The runtime collects once more as it shuts down, when the program's data is gone. */
static void before_exit(void) {
  stopped = true;
  if (original.onExitHook) original.onExitHook();
}

/* The first Haskell program to start takes the folder, and hides it from its children. */
static void install(RtsConfig *config, const char *runtime_library) {
  const char *variable = getenv("GHARIAL_CAPTURE");
  if (!variable || !(folder = strdup(variable))) return;
  unsetenv("GHARIAL_CAPTURE");
  int claim = create("claimed", O_EXCL);
  if (claim < 0) return;
  close(claim);
  snprintf(version, sizeof version, "%d.%d.%d", __GLASGOW_HASKELL__ / 100,
           __GLASGOW_HASKELL__ % 100, __GLASGOW_HASKELL_PATCHLEVEL1__);
  const char *built_by = strstr(runtime_library, "-ghc");
  size_t length = strlen(version);
  if (rts_isProfiled()) {
    refuse("a program that is built for profiling cannot be captured", "");
  } else if (built_by && (strncmp(built_by + 4, version, length) || built_by[4 + length] != '.')) {
    refuse("another GHC built it; name that one with --ghc. Its runtime is ", runtime_library);
  } else {
    owner = getpid();
    original = *config;
    config->gcDoneHook = after_collection;
    config->onExitHook = before_exit;
  }
}

#ifdef PRELOAD
int hs_main(int argc, char *argv[], StgClosure *closure, RtsConfig config) {
  /* This library is the first of the list. The rest are the user's own. */
  const char *others = strchr(getenv("LD_PRELOAD") ?: "", ':');
  others ? setenv("LD_PRELOAD", others + 1, 1) : unsetenv("LD_PRELOAD");
  int (*real)(int, char **, StgClosure *, RtsConfig) = dlsym(RTLD_NEXT, "hs_main");
  Dl_info library;
  install(&config, dladdr(real, &library) ? basename(library.dli_fname) : "");
  exit(real(argc, argv, closure, config));
}
#else
int __real_hs_main(int argc, char *argv[], StgClosure *closure, RtsConfig config);

int __wrap_hs_main(int argc, char *argv[], StgClosure *closure, RtsConfig config) {
  install(&config, "");
  return __real_hs_main(argc, argv, closure, config);
}
#endif
