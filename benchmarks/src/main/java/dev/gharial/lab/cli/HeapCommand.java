package dev.gharial.lab.cli;

import java.util.List;

/** A command that accepts {@code +RTS} flags. Giving them to any other is a usage error. */
abstract class HeapCommand extends Subcommand {
  /** Set before the command runs; empty when there were none. */
  List<String> runtimeFlags = List.of();
}
