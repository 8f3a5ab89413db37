package dev.gharial.runtime.code;

import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.objects.Constructors;

/** The constructors that the machine itself makes or reads. Programs know them by their names. */
public enum Builtin {
  INT("Int", "w", 0),
  UNIT("()", "", 0),
  FALSE("False", "", 0),
  TRUE("True", "", 1),
  NIL("[]", "", 0),
  CONS(":", "pp", 1),
  NOTHING("Nothing", "", 0),
  JUST("Just", "p", 1),
  /** A bare thread would be taken for a blackhole's owner, so programs get it wrapped. */
  THREAD_ID("ThreadId", "p", 0),
  STABLE_POINTER("StablePtr", "w", 0),
  RUNTIME_ERROR("RuntimeError", "p", 0),
  DIVIDE_BY_ZERO("DivideByZero", "", 0),
  STACK_OVERFLOW("StackOverflow", "", 0),
  NON_TERMINATION("NonTermination", "", 0),
  BLOCKED_ON_MVAR("BlockedIndefinitelyOnMVar", "", 0),
  BLOCKED_ON_STM("BlockedIndefinitelyOnSTM", "", 0);

  public final String label;
  public final int fields;
  public final long header;
  public final int tag;

  /** Whether a program may build it and take it apart. */
  public final boolean isOpen;

  Builtin(String label, String layout, int number) {
    this.label = label;
    fields = layout.length();
    isOpen = !layout.contains("w") && !label.equals("ThreadId");
    // The suffix keeps a program's own constructor of the same name from passing for a sealed one.
    header = Constructors.header(isOpen ? label : label + "#", layout, number);
    tag = Refs.tagOfConstructor(number);
  }

  /** Whether an evaluated object is this constructor. */
  public boolean matches(long ref) {
    return Header.info(Memory.load(Refs.address(ref))) == Header.info(header);
  }
}
