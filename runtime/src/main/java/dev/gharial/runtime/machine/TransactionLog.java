package dev.gharial.runtime.machine;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.runtime.mutator.RootStack;
import dev.gharial.runtime.objects.ArrayAccess;

/**
 * The layout of a transaction's record: a header with a list of chunks of entries. An entry is a
 * {@code TVar}, what it held when first used, and what the transaction would leave in it. All of it
 * is in the heap, under both barriers.
 *
 * <p>A record of more than a few entries also has an index: an open-addressed array that leads from
 * the number of a {@code TVar} to the chunk with its entry. Collections leave it valid.
 */
final class TransactionLog {
  static final int PARENT = 0;

  /** In a nested record: the record of the whole transaction. */
  static final int OUTERMOST = 1;

  private static final int CHUNK = 2;
  private static final int INDEX = 3;
  private static final int SIZE = 4;

  /** In the outermost record: how many writes had been committed when it was last found valid. */
  static final int VALID_AT = 5;

  static final long HEADER =
      InfoTables.pointersFirst("Transaction", ClosureType.TRANSACTION, 0, SIZE, 2);

  /** The most entries of a record that has no index. */
  private static final int UNINDEXED = 16;

  /** The fields of an entry, counted from a position. */
  static final int VARIABLE = 0;

  static final int EXPECTED = 1;
  static final int WRITTEN = 2;

  private static final int ENTRY_FIELDS = 3;
  private static final int OLDER = 8 * ENTRY_FIELDS;
  private static final int USED = OLDER + 1;

  private static final long CHUNK_HEADER =
      InfoTables.pointersFirst("TransactionChunk", ClosureType.TRANSACTION_CHUNK, 0, USED, 1);

  /** A position is a chunk's address, with the number of an entry's first field above it. */
  private static final int FIELD_SHIFT = 40;

  static final long NO_POSITION = 0;

  private TransactionLog() {}

  static long get(long position, int field) {
    return Fields.get(Refs.address(position), (int) (position >>> FIELD_SHIFT) + field);
  }

  static void set(Fields fields, long position, int field, long ref) {
    fields.set(Refs.address(position), (int) (position >>> FIELD_SHIFT) + field, ref);
  }

  /** The newest entry of a record. Positions last until the next safepoint. */
  static long first(long record) {
    return lastOf(Fields.get(record, CHUNK));
  }

  static long next(long position) {
    return position >>> FIELD_SHIFT == 0
        ? lastOf(Fields.get(position, OLDER))
        : position - ((long) ENTRY_FIELDS << FIELD_SHIFT);
  }

  private static long lastOf(long newest) {
    long chunk = newest;
    while (chunk != Refs.NULL && Fields.get(chunk, USED) == 0) {
      chunk = Fields.get(chunk, OLDER);
    }
    return chunk == Refs.NULL
        ? NO_POSITION
        : chunk | Fields.get(chunk, USED) - ENTRY_FIELDS << FIELD_SHIFT;
  }

  static long size(long record) {
    return Fields.get(record, SIZE);
  }

  /** The number of an entry's variable. */
  static long numberAt(long position) {
    return Fields.get(get(position, VARIABLE), WaitQueues.TVAR_NUMBER);
  }

  /** The entry for the variable with this number, or {@link #NO_POSITION}. */
  static long find(long record, long number) {
    long index = Fields.get(record, INDEX);
    if (index != Refs.NULL) {
      return findIndexed(index, number);
    }
    long position = first(record);
    while (position != NO_POSITION && numberAt(position) != number) {
      position = next(position);
    }
    return position;
  }

  private static long findIndexed(long index, long number) {
    int length = PointerArrays.length(index);
    for (int at = Hashing.home(number, length); ; at = (at + 1) % length) {
      long chunk = ArrayAccess.get(index, at);
      if (chunk == Refs.NULL) {
        return NO_POSITION;
      }
      for (long field = 0; field < Fields.get(chunk, USED); field += ENTRY_FIELDS) {
        long position = chunk | field << FIELD_SHIFT;
        if (numberAt(position) == number) {
          return position;
        }
      }
    }
  }

  private static void addToIndex(Worker worker, long index, long position) {
    int length = PointerArrays.length(index);
    int at = Hashing.home(numberAt(position), length);
    while (ArrayAccess.get(index, at) != Refs.NULL) {
      at = (at + 1) % length;
    }
    new ArrayAccess(worker.capability.barrier).set(index, at, Refs.address(position));
  }

  /** Makes sure that a record has room for one more entry. Objects may move. */
  static void makeRoom(Worker worker, long record) {
    long chunk = Fields.get(record, CHUNK);
    if (chunk == Refs.NULL || Fields.get(chunk, USED) == OLDER) {
      int root = worker.capability.roots.push(record);
      addChunk(worker, root);
      growIndex(worker, root);
      worker.capability.roots.pop();
    }
  }

  private static void addChunk(Worker worker, int root) {
    long fresh = worker.values.blank(CHUNK_HEADER);
    worker.fields.set(fresh, OLDER, Fields.get(worker.root(root), CHUNK));
    worker.fields.set(worker.root(root), CHUNK, fresh);
  }

  /** Keeps the index about half empty, or more. */
  private static void growIndex(Worker worker, int root) {
    long size = size(worker.root(root));
    long index = Fields.get(worker.root(root), INDEX);
    if (size >= (index == Refs.NULL ? UNINDEXED : PointerArrays.length(index) / 2)) {
      long larger =
          worker.allocation.array(PointerArrays.ARRAY, Math.toIntExact(4 * size), Refs.NULL);
      worker.fields.set(worker.root(root), INDEX, larger);
      for (long at = first(worker.root(root)); at != NO_POSITION; at = next(at)) {
        addToIndex(worker, larger, at);
      }
    }
  }

  /** Adds an entry to a record that has room, and returns its position. */
  static long add(Worker worker, long record, long variable, long content) {
    Fields fields = worker.fields;
    long chunk = Fields.get(record, CHUNK);
    long used = Fields.get(chunk, USED);
    Fields.setWord(chunk, USED, used + ENTRY_FIELDS);
    long position = chunk | used << FIELD_SHIFT;
    set(fields, position, VARIABLE, variable);
    set(fields, position, EXPECTED, content);
    set(fields, position, WRITTEN, content);
    Fields.setWord(record, SIZE, size(record) + 1);
    long index = Fields.get(record, INDEX);
    if (index != Refs.NULL) {
      addToIndex(worker, index, position);
    }
    return position;
  }

  /**
   * Gives a record's parent an entry for each variable that only the record has. The fewer entries
   * join the more, so a deep nest does not copy them at every level. Objects may move.
   */
  static void mergeIntoParent(Worker worker, long record) {
    RootStack roots = worker.capability.roots;
    long parent = Fields.get(record, PARENT);
    boolean movesParents = size(parent) < size(record);
    long at = first(movesParents ? parent : record);
    if (movesParents) {
      worker.fields.set(parent, CHUNK, Fields.get(record, CHUNK));
      worker.fields.set(parent, INDEX, Fields.get(record, INDEX));
      Fields.setWord(parent, SIZE, size(record));
    }
    int target = roots.push(parent);
    for (; at != NO_POSITION; at = next(at)) {
      long twin = find(roots.get(target), numberAt(at));
      if (twin == NO_POSITION) {
        roots.push(Refs.address(at));
        makeRoom(worker, roots.get(target));
        at = at - Refs.address(at) + roots.pop();
        add(worker, roots.get(target), get(at, VARIABLE), get(at, EXPECTED));
      } else if (movesParents) {
        set(worker.fields, twin, EXPECTED, get(at, EXPECTED));
        set(worker.fields, twin, WRITTEN, get(at, EXPECTED));
      }
    }
    roots.pop();
  }
}
