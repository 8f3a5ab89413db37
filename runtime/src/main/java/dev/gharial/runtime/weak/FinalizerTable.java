package dev.gharial.runtime.weak;

import dev.gharial.kernels.memory.NativeCalls;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What to run when each weak pointer dies, by a ticket that the weak pointer holds. Taking an entry
 * removes it, so nothing runs twice.
 *
 * @param <F> the type of a Java finalizer
 */
public final class FinalizerTable<F> {
  private final Map<Integer, Entry<F>> entries = new LinkedHashMap<>();
  private final LongConsumer onForeign;
  private int lastTicket = Integer.MAX_VALUE;

  /** A C function of type {@code void (*)(void *)}, and what to pass it. */
  public record NativeFinalizer(MemorySegment function, MemorySegment argument) {
    public void run() {
      NativeCalls.call(function, argument);
    }
  }

  /** The finalizers of one weak pointer, the native ones oldest first, and what they will free. */
  public record Entry<F>(@Nullable F finalizer, List<NativeFinalizer> natives, long foreignBytes) {}

  /**
   * Makes a table that tells {@code onForeign} of each change in the foreign bytes that it holds.
   */
  public FinalizerTable(LongConsumer onForeign) {
    this.onForeign = onForeign;
  }

  /** Returns the ticket of a new entry. */
  public synchronized int add(@Nullable F finalizer) {
    do {
      lastTicket = lastTicket == Integer.MAX_VALUE ? WeakTable.FIRST_TABLE_TICKET : lastTicket + 1;
    } while (entries.containsKey(lastTicket));
    entries.put(lastTicket, new Entry<>(finalizer, new ArrayList<>(0), 0));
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

  /** Adds to what a weak pointer's finalizers will free, and returns whether it has any. */
  public synchronized boolean addForeignBytes(long weak, long bytes) {
    Entry<F> entry = entries.get(Weaks.ticket(weak));
    if (entry != null) {
      entries.put(
          Weaks.ticket(weak),
          new Entry<>(entry.finalizer, entry.natives, entry.foreignBytes + bytes));
      onForeign.accept(bytes);
    }
    return entry != null;
  }

  public synchronized @Nullable Entry<F> take(int ticket) {
    Entry<F> entry = entries.remove(ticket);
    if (entry != null) {
      onForeign.accept(-entry.foreignBytes);
    }
    return entry;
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
