package dev.gharial.runtime.profile;

import dev.gharial.kernels.layout.ClosureType;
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
  public void endCensus(CensusTime time, SampleSink sink) {
    sink.sample(time, byInfo.take(key -> bandOf((long) key * Memory.WORD_BYTES)));
  }

  private static String bandOf(long info) {
    ClosureType type = PointerArrays.apparentType(InfoTables.header(info));
    return type.isConstructor() ? InfoTables.name(info) : type.ghcName();
  }
}
