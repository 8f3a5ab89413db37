package dev.gharial.runtime.profile;

import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.memory.Memory;

/** {@code -hT}: a band for each constructor, and for each other closure type under GHC's name. */
final class ClosureTypes implements Breakdown {
  private final Tally byInfo = new Tally();

  @Override
  public boolean followsObjects() {
    return false;
  }

  @Override
  public void count(long address, long header, long bytes) {
    byInfo.add((int) (Header.info(header) / Memory.WORD_BYTES), bytes);
  }

  @Override
  public void endCensus(double seconds, HpFile file) {
    file.sample(seconds, byInfo.take(key -> bandOf((long) key * Memory.WORD_BYTES)));
  }

  private static String bandOf(long info) {
    return switch (PointerArrays.apparentType(InfoTables.header(info))) {
      case CONSTRUCTOR, SMALL_BITMAP_CONSTRUCTOR, LARGE_BITMAP_CONSTRUCTOR -> InfoTables.name(info);
      case BYTES, PINNED_BYTES -> "ARR_WORDS";
      case VARIABLE -> "MUT_VAR";
      case ARRAY -> "MUT_ARR_PTRS";
      case FROZEN_ARRAY -> "MUT_ARR_PTRS_FROZEN";
      case SMALL_ARRAY -> "SMALL_MUT_ARR_PTRS";
      case FROZEN_SMALL_ARRAY -> "SMALL_MUT_ARR_PTRS_FROZEN";
      case COMPACT -> "COMPACT_NFDATA";
      case WEAK -> "WEAK";
      case FOREIGN -> "ForeignPtr";
      case STABLE_NAME -> "STABLE_NAME";
      case FUNCTION -> "FUN";
      case PAP -> "PAP";
      case BYTE_CODE -> "BCO";
      case THREAD -> "TSO";
      case STACK -> "STACK";
      case BLOCKING_QUEUE -> "BLOCKING_QUEUE";
      case MVAR -> "MVAR";
      case TVAR -> "TVAR";
      case WAIT_ENTRY -> "WAIT_ENTRY";
      case TRANSACTION -> "TREC_HEADER";
      case TRANSACTION_CHUNK -> "TREC_CHUNK";
      case CAF, THUNK -> "THUNK";
      case SELECTOR -> "THUNK_SELECTOR";
      case AP -> "AP";
      case AP_STACK -> "AP_STACK";
      case BLACKHOLE -> "BLACKHOLE";
      case INDIRECTION -> "IND";
    };
  }
}
