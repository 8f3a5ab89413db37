package dev.gharial.runtime.options;

import dev.gharial.kernels.memory.Reservation;
import java.util.List;

/** Finds {@code -M} without loading {@link Flags}, which makes the reservation that it sizes. */
final class FirstHeap {
  private static final String PREFIX = "-M";

  private FirstHeap() {}

  static void announce(List<String> arguments) {
    for (String argument : arguments) {
      if (argument.startsWith(PREFIX)) {
        Reservation.expect(Flag.sizeOrZero(argument.substring(PREFIX.length())));
      }
    }
  }
}
