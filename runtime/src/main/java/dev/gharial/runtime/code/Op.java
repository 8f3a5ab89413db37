package dev.gharial.runtime.code;

/**
 * The instructions. Each is an {@code int} followed by its operands.
 *
 * <p>An <em>atom</em> is the offset of a slot in the frame, or if negative the complement of a
 * constant's index. A <em>frame</em> is the index of the constant that describes the frame at that
 * point; <em>size</em> is the frame's size in bytes; a <em>site</em> is the index of the text that
 * gives a place in the source.
 *
 * <p>Those before {@link #PROGRAM_START} have no operands, and every program starts with them in
 * order, so each is also its own address. All but the first two are the code of a kind of frame.
 */
public final class Op {
  /** Evaluates the value register, and returns it to the top frame. */
  public static final int ENTER = 0;

  /** Applies the value register to the argument registers. */
  public static final int APPLY = 1;

  /** Frame: a thunk to update, which its thread has not yet claimed. */
  public static final int UPDATE = 2;

  /** Frame: a thunk to update. */
  public static final int CLAIMED_UPDATE = 3;

  /** Frame: a site, and arguments for the function that is returned. */
  public static final int ARGUMENTS = 4;

  /** Frame: the selection of a selector thunk. */
  public static final int SELECT = 5;

  /** Frame: a handler, and the masking state to run it in. */
  public static final int CATCH = 6;

  /** Frame: the bottom of a stack chunk that has an older one. */
  public static final int UNDERFLOW = 7;

  /** Frame: the bottom of a thread. */
  public static final int STOP = 8;

  /** Frame: a masking state to go back to. */
  public static final int RESTORE_MASK = 9;

  /** Frame: the action of a transaction, to commit or run again. */
  public static final int ATOMICALLY = 10;

  /** Frame: the action to try if a nested transaction retries, and that transaction. */
  public static final int CATCH_RETRY = 11;

  /** Frame: the handler of a nested transaction, and that transaction. */
  public static final int CATCH_STM = 12;

  public static final int PROGRAM_START = 13;

  /**
   * {@code size arity slot... count slot...}: makes a frame of the arguments, then the free
   * variables.
   */
  public static final int FUNCTION = 13;

  /** {@code size count slot...}: makes a frame of a thunk's free variables. */
  public static final int THUNK = 14;

  /** {@code frame atom}: evaluates the atom for the {@link #RESULT} that follows. */
  public static final int EVAL = 15;

  /** {@code slot}: stores what was returned. */
  public static final int RESULT = 16;

  /**
   * {@code frame site atom count atom...}: calls a function for the {@link #RESULT} that follows.
   */
  public static final int CALL = 17;

  /** {@code size site atom count atom...}: pops the frame, and calls a function. */
  public static final int TAIL_CALL = 18;

  /** {@code size atom}: pops the frame, and enters the atom. */
  public static final int RETURN = 19;

  /** {@code frame slot header tag count atom...}: allocates an object. */
  public static final int NEW = 20;

  /** {@code frame bytes}: makes sure of room for the {@link #RESERVE}s that follow. */
  public static final int CHECK = 21;

  /** {@code slot bytes tag}: gives an address to an object of a recursive group. */
  public static final int RESERVE = 22;

  /** {@code atom header count atom...}: writes a reserved object. */
  public static final int FILL = 23;

  /** {@code slot atom size site}: reads the number in an evaluated {@code Int}. */
  public static final int UNBOX = 24;

  /** {@code slot atom atom}, as are the next two. */
  public static final int ADD = 25;

  public static final int SUBTRACT = 26;
  public static final int MULTIPLY = 27;

  /** {@code slot atom atom operation size}: any other {@link Arithmetic}. */
  public static final int ARITHMETIC = 28;

  /** {@code outcomes atom atom target}: jumps unless the numbers compare in one of these ways. */
  public static final int COMPARE = 29;

  /** {@code atom count (info target)...}: jumps by constructor, and goes on if none matches. */
  public static final int MATCH = 30;

  /** {@code atom count slot...}: reads a constructor's fields. */
  public static final int FIELDS = 31;

  /** {@code slot atom}. */
  public static final int MOVE = 32;

  /** {@code target}. */
  public static final int JUMP = 33;

  /** {@code size site atom}: raises the error that no alternative matches the atom. */
  public static final int NO_MATCH = 34;

  /** {@code slot}: stores the site of the call that made this frame. */
  public static final int SITE = 35;

  /**
   * {@code frame primitive site atom...}: leaves the interpreter, to run a primitive in this frame.
   */
  public static final int PRIMITIVE = 36;

  /** The outcomes of {@link #COMPARE}, to be combined. */
  public static final int LESS = 1;

  public static final int EQUAL = 2;
  public static final int GREATER = 4;

  private Op() {}
}
