package dev.gharial.lab.jmh;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** The secondary metrics of each {@code againstC}. See {@link Turns#operations}. */
@State(Scope.Thread)
@AuxCounters(AuxCounters.Type.OPERATIONS)
public class AgainstC {
  private @Nullable Turns turns;

  void round(Turns sides) {
    turns = sides;
    sides.round();
  }

  public double javaNanos() {
    return requireNonNull(turns).operations(Turns.JAVA);
  }

  public double cNanos() {
    return requireNonNull(turns).operations(Turns.C);
  }
}
