package dev.gharial.runtime.machine;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;

/**
 * The layout of a transaction's record: a header with a list of chunks of entries. An entry is a
 * {@code TVar}, what it held when first used, and what the transaction would leave in it. All of it
 * is in the heap, under both barriers.
 */
final class TransactionLog {
  static final int PARENT = 0;
  private static final int CHUNK = 1;

  /** In the outermost record: how many commits there had been when it was last found valid. */
  static final int VALID_AT = 2;

  static final long HEADER =
      InfoTables.pointersFirst("Transaction", ClosureType.TRANSACTION, 0, 2, 1);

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

  static long find(long record, long variable) {
    long position = first(record);
    while (position != NO_POSITION && get(position, VARIABLE) != variable) {
      position = next(position);
    }
    return position;
  }

  /** Makes sure that the record in a root has room for one more entry. It may allocate. */
  static void makeRoom(Worker worker, int root) {
    long chunk = Fields.get(worker.root(root), CHUNK);
    if (chunk == Refs.NULL || Fields.get(chunk, USED) == OLDER) {
      long fresh = worker.values.blank(CHUNK_HEADER);
      worker.fields.set(fresh, OLDER, Fields.get(worker.root(root), CHUNK));
      worker.fields.set(worker.root(root), CHUNK, fresh);
    }
  }

  /** Adds an entry to a record that has room, and returns its position. */
  static long add(Fields fields, long record, long variable, long content) {
    long chunk = Fields.get(record, CHUNK);
    long used = Fields.get(chunk, USED);
    Fields.setWord(chunk, USED, used + ENTRY_FIELDS);
    long position = chunk | used << FIELD_SHIFT;
    set(fields, position, VARIABLE, variable);
    set(fields, position, EXPECTED, content);
    set(fields, position, WRITTEN, content);
    return position;
  }

  /** Removes the newest entry of a record, whose position has been read. */
  static void remove(long position) {
    Fields.setWord(Refs.address(position), USED, position >>> FIELD_SHIFT);
  }
}
