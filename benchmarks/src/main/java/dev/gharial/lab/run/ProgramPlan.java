package dev.gharial.lab.run;

import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.StgProgram;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A lazy program to run. A null size or seed leaves that argument to the program's fallback. */
public record ProgramPlan(
    String name,
    StgProgram program,
    @Nullable Integer size,
    @Nullable Long seed,
    HeapOptions options) {

  List<OptionalLong> arguments() {
    return List.of(argument(size), argument(seed));
  }

  private static OptionalLong argument(@Nullable Number given) {
    return given == null ? OptionalLong.empty() : OptionalLong.of(given.longValue());
  }
}
