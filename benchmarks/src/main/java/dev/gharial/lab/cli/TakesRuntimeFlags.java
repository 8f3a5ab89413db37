package dev.gharial.lab.cli;

import java.util.List;

/** A command that accepts {@code +RTS} flags. Giving them to any other is a usage error. */
interface TakesRuntimeFlags {
  /** Called once, before the command runs; the list is empty when there were none. */
  void runtimeFlags(List<String> flags);
}
