package dev.gharial.runtime.weak;

import dev.gharial.kernels.memory.NativeCalls;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What to run when each weak pointer dies, by a ticket that the weak pointer holds. Taking an entry
 * removes it, so nothing runs twice.
 *
 * @param <F> the type of a Java finalizer
 */
public final class FinalizerTable<F> {
  private final Map<Integer, Entry<F>> entries = new LinkedHashMap<>();
  private int lastTicket = Integer.MAX_VALUE;

  /** A C function of type {@code void (*)(void *)}, and what to pass it. */
  public record NativeFinalizer(MemorySegment function, MemorySegment argument) {
    public void run() {
      NativeCalls.call(function, argument);
    }
  }

  /** The finalizers of one weak pointer; the native ones are oldest first. */
  public record Entry<F>(@Nullable F finalizer, List<NativeFinalizer> natives) {}

  public FinalizerTable() {}

  /** Returns the ticket of a new entry. */
  public synchronized int add(@Nullable F finalizer) {
    do {
      lastTicket = lastTicket == Integer.MAX_VALUE ? WeakTable.FIRST_TABLE_TICKET : lastTicket + 1;
    } while (entries.containsKey(lastTicket));
    entries.put(lastTicket, new Entry<>(finalizer, new ArrayList<>(0)));
    return lastTicket;
  }

  /** Adds to a weak pointer's finalizers, and returns whether it was in time. */
  public synchronized boolean addNative(long weak, NativeFinalizer finalizer) {
    if (Weaks.ticket(weak) == 0) {
      int ticket = add(null);
      if (!Weaks.setTicket(weak, ticket)) {
        entries.remove(ticket);
      }
    }
    Entry<F> entry = entries.get(Weaks.ticket(weak));
    return entry != null && entry.natives().add(finalizer);
  }

  public synchronized @Nullable Entry<F> take(int ticket) {
    return entries.remove(ticket);
  }

  public @Nullable Entry<F> takeFor(long weak) {
    return take(Weaks.ticket(weak));
  }

  /** Takes every entry, newest first. */
  public synchronized List<Entry<F>> takeAll() {
    List<Entry<F>> all = new ArrayList<>(entries.values());
    entries.clear();
    return all.reversed();
  }
}
