package dev.gharial.runtime.profile;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * {@code -hc}: a band for each cost centre.
 *
 * <p>The table has an {@code int} for each word of the heap. That of an object's first word is the
 * centre that it is charged to. A thread's second word has the centre that it is running in, and a
 * stack frame's first word the one to go back to.
 *
 * <p>Bands are single centres, and not stacks of them. In a lazy program, a top-level binding is
 * charged for the code written in it, including its local functions and thunks. A function of the
 * prelude or a constructor is charged to its caller, and a thunk that the prelude makes is charged
 * to the binding that was current then, whoever forces it.
 */
final class Charges implements Breakdown {
  private final SideTable centres = new SideTable(1);
  private final Tally byCentre = new Tally();
  private final List<String> names = new ArrayList<>(List.of("MAIN", "SYSTEM"));
  private final Map<String, Integer> numbers = new HashMap<>();

  @Override
  public synchronized int centre(String name) {
    return numbers.computeIfAbsent(
        name,
        ignored -> {
          names.add(name);
          return names.size() - 1;
        });
  }

  private synchronized String nameOf(int centre) {
    return names.get(centre);
  }

  @Override
  public void setCentreAt(long address, int centre) {
    centres.setInt(address, centre);
  }

  @Override
  public int centreAt(long address) {
    return centres.getInt(address);
  }

  /** The second word makes a new thread start in the centre that forked it. */
  @Override
  public void born(long address, int centre) {
    centres.setInt(address, centre);
    centres.setInt(address + WORD_BYTES, centre);
  }

  @Override
  public void moved(long from, long to, long header) {
    boolean hasMore = Header.is(header, ClosureType.STACK) || Header.is(header, ClosureType.THREAD);
    long bytes = hasMore ? Closures.sizeBytes(to, header) : WORD_BYTES;
    for (long offset = 0; offset < bytes; offset += WORD_BYTES) {
      centres.setInt(to + offset, centres.getInt(from + offset));
    }
  }

  @Override
  public void count(long address, long header, long bytes) {
    byCentre.add(centres.getInt(address), bytes);
  }

  @Override
  public void endCensus(CensusTime time, SampleSink sink) {
    sink.sample(time, byCentre.take(this::nameOf));
  }

  @Override
  public void close(SampleSink sink) {
    centres.close();
  }
}
