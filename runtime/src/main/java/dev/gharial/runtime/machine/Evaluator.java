package dev.gharial.runtime.machine;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Frames;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Stacks;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.runtime.code.Headers;
import dev.gharial.runtime.code.Op;
import dev.gharial.runtime.objects.StaticArea;

/**
 * The machine's registers, and the part of eval/apply that needs no instructions: entering a
 * closure, applying a function, and returning to the built-in frames. Each step returns the address
 * of the next, so nothing recurses.
 */
abstract sealed class Evaluator extends Padded permits Interpreter {
  /** What a step returns to leave the interpreter, with {@link #exit} set. */
  static final int LEAVE = -1;

  static final int UPDATE_FRAME_BYTES = 2 * WORD_BYTES;
  private static final int SELECT_FRAME_BYTES = 2 * WORD_BYTES;
  private static final int CATCH_FRAME_BYTES = 3 * WORD_BYTES;

  final Image image;
  final int[] code;
  final BumpAllocator nursery;
  private final Updates updates;
  private final boolean eager;

  /** The newest frame, and the lowest address that a checked push may reach. */
  long top;

  long limit;
  long thread;
  long value;
  final long[] arguments = new long[2 * Headers.MAX_ARGUMENTS];
  int argumentCount;

  /** Where in the source the latest call was. */
  int site;

  /** Counts down the calls until the next {@link Exit#REST}. */
  int fuel;

  /** How many update frames have been pushed, and not claimed or popped. */
  int unclaimed;

  Exit exit = Exit.REST;

  /** The bytes that {@link Exit#HEAP} or {@link Exit#STACK} asks for. */
  long neededBytes;

  String error = "";

  Evaluator(Image image, BumpAllocator nursery, Updates updates, boolean eager) {
    this.image = image;
    this.code = image.code;
    this.nursery = nursery;
    this.updates = updates;
    this.eager = eager;
  }

  final int leave(Exit reason, long bytes) {
    exit = reason;
    neededBytes = bytes;
    return LEAVE;
  }

  final int fail(int where, String mistake) {
    error = image.texts.get(where) + ": " + mistake;
    return leave(Exit.ERROR, 0);
  }

  final long slot(int offset) {
    return Memory.load(Refs.address(top + offset));
  }

  final void setSlot(int offset, long word) {
    Memory.store(Refs.address(top + offset), word);
  }

  static long field(long ref, int index) {
    return Memory.load(Refs.address(Refs.field(ref, index)));
  }

  final int enter() {
    return Refs.tag(value) != 0 ? Frames.returnTo(top) : enterUntagged();
  }

  private int enterUntagged() {
    long closure = value;
    // Pairs with the release of a thunk's new header, which follows its indirectee.
    long header = Memory.loadAcquire(Refs.address(closure));
    ClosureType type = Header.type(header);
    if (!type.isUpdatable()) {
      return Frames.returnTo(top);
    }
    long indirectee =
        type == ClosureType.CAF ? updates.cafValue(closure) : field(closure, Thunks.INDIRECTEE);
    if (indirectee == Refs.NULL) {
      return type == ClosureType.THUNK ? entryOf(field(closure, 1)) : enterOther(type, header);
    }
    if (Thunks.isOwner(indirectee)) {
      return leave(Exit.BLACKHOLE, 0);
    }
    value = indirectee;
    return Op.ENTER;
  }

  private static int entryOf(long byteCode) {
    return (int) field(byteCode, Headers.CODE_ENTRY);
  }

  private int enterOther(ClosureType type, long header) {
    return switch (type) {
      case AP -> enterApplication(Header.pointers(header) - 2);
      case SELECTOR -> enterSelector();
      case AP_STACK -> enterFrozen();
      default -> entryOf(StaticArea.codeOf(value));
    };
  }

  /**
   * Pushes the frame that will update the thunk in the value register, with room for more under it.
   * The thunk's payload stays readable until the next safepoint, whoever claims it.
   *
   * @return {@link Op#UPDATE} if it did, or else the step to take instead
   */
  final int pushUpdate(long moreBytes) {
    long bytes = UPDATE_FRAME_BYTES + moreBytes;
    if (top - bytes < limit) {
      return leave(Exit.STACK, bytes);
    }
    if (--fuel < 0) {
      return leave(Exit.REST, 0);
    }
    int below = Frames.returnTo(top);
    if ((below == Op.UPDATE || below == Op.CLAIMED_UPDATE) && squeeze(below)) {
      return Op.UPDATE;
    }
    // A CAF is always claimed at once, since it must be listed before it can hold a value.
    boolean claims = eager || Header.is(Memory.load(Refs.address(value)), ClosureType.CAF);
    if (claims && !updates.claim(value, thread)) {
      return Op.ENTER;
    }
    unclaimed += claims ? 0 : 1;
    top -= UPDATE_FRAME_BYTES;
    setSlot(0, image.frames[claims ? Op.CLAIMED_UPDATE : Op.UPDATE]);
    setSlot(WORD_BYTES, value);
    return Op.UPDATE;
  }

  /**
   * Has the update frame on top of the stack serve the thunk in the value register too, and returns
   * whether it could.
   *
   * <h2>Note: squeezing update frames</h2>
   *
   * <p>A thunk whose last act is to enter another has the same value. So the newer becomes an
   * indirection to the older, and a loop through a lazy argument takes no stack. The older must be
   * this thread's blackhole first, or whoever entered the newer would begin the older again and
   * come back to the newer for ever. See {@code ConstantSpaceTest}.
   */
  private boolean squeeze(int frameKind) {
    long older = slot(WORD_BYTES);
    if (frameKind == Op.UPDATE) {
      if (!updates.claim(older, thread)) {
        return false;
      }
      setSlot(0, image.frames[Op.CLAIMED_UPDATE]);
      unclaimed--;
    }
    return Updates.ownerOf(older) == thread && updates.share(value, older);
  }

  private int enterApplication(int count) {
    int next = pushUpdate(0);
    if (next != Op.UPDATE) {
      return next;
    }
    long thunk = value;
    for (int i = 0; i != count; i++) {
      arguments[i] = field(thunk, 2 + i);
    }
    argumentCount = count;
    site = (int) field(thunk, 2 + count);
    value = field(thunk, 1);
    return Op.APPLY;
  }

  private int enterSelector() {
    int next = pushUpdate(SELECT_FRAME_BYTES);
    if (next != Op.UPDATE) {
      return next;
    }
    top -= SELECT_FRAME_BYTES;
    setSlot(0, image.frames[Op.SELECT]);
    setSlot(WORD_BYTES, field(value, Thunks.SELECTION));
    value = field(value, Thunks.SELECTEE);
    return Op.ENTER;
  }

  private int enterFrozen() {
    long bytes = Stacks.frozenFrameBytes(value);
    int next = pushUpdate(bytes);
    if (next != Op.UPDATE) {
      return next;
    }
    top -= bytes;
    Memory.copy(value + Stacks.FROZEN_FIELD_BYTES, top, bytes);
    top = Unwinder.resumeMasks(thread, top, bytes);
    value = Stacks.frozenValue(value);
    return Op.ENTER;
  }

  final int returnToUpdate() {
    long thunk = slot(WORD_BYTES);
    top += UPDATE_FRAME_BYTES;
    if (updates.update(thunk, value)) {
      return Frames.returnTo(top);
    }
    // The loser of a race takes the winner's value, or the thunks inside it would exist twice.
    value = thunk;
    return Op.ENTER;
  }

  final int returnToSelect() {
    long selection = slot(WORD_BYTES);
    top += SELECT_FRAME_BYTES;
    long selected = Thunks.select(selection, value);
    if (selected == Refs.NULL) {
      return noMatch((int) selection & (1 << Thunks.SELECTION_NOTE_BITS) - 1, value);
    }
    value = selected;
    return Op.ENTER;
  }

  final int noMatch(int where, long scrutinee) {
    return fail(where, "no alternative matches " + Values.describe(scrutinee));
  }

  final int returnToCatch() {
    top += CATCH_FRAME_BYTES;
    return Frames.returnTo(top);
  }

  final int returnToArguments() {
    long bytes = Frames.sizeBytes(top);
    int count = (int) bytes / WORD_BYTES - 2;
    site = (int) slot(WORD_BYTES);
    for (int i = 0; i != count; i++) {
      arguments[i] = slot((2 + i) * WORD_BYTES);
    }
    argumentCount = count;
    top += bytes;
    return Op.APPLY;
  }

  /** Moves the arguments from {@code first} on to a frame, which the chunk's slack has room for. */
  final void pushArguments(int first) {
    int count = argumentCount - first;
    top -= (2L + count) * WORD_BYTES;
    setSlot(0, image.argumentFrames[count]);
    setSlot(WORD_BYTES, site);
    for (int i = 0; i != count; i++) {
      setSlot((2 + i) * WORD_BYTES, arguments[first + i]);
    }
    argumentCount = first;
  }

  final int apply() {
    long header = Memory.load(Refs.address(value));
    if (!Header.is(header, ClosureType.FUNCTION)) {
      return applyOther(header);
    }
    long byteCode = field(value, 0);
    int arity = (int) field(byteCode, Headers.CODE_ARITY);
    if (argumentCount < arity) {
      return applyPartially();
    }
    if (argumentCount > arity) {
      pushArguments(arity);
    }
    return entryOf(byteCode);
  }

  private int applyOther(long header) {
    if (Header.type(header).isUpdatable()) {
      pushArguments(0);
      return Op.ENTER;
    }
    if (!Header.is(header, ClosureType.PAP)) {
      return fail(site, "cannot apply " + Values.describe(value) + ", which is not a function");
    }
    int earlier = Header.pointers(header) - 1;
    System.arraycopy(arguments, 0, arguments, earlier, argumentCount);
    for (int i = 0; i != earlier; i++) {
      arguments[i] = field(value, 1 + i);
    }
    argumentCount += earlier;
    value = field(value, 0);
    return Op.APPLY;
  }

  private int applyPartially() {
    long bytes = (2L + argumentCount) * WORD_BYTES;
    if (!nursery.fits(bytes)) {
      pushArguments(0);
      return leave(Exit.HEAP, bytes);
    }
    long partial = nursery.take(bytes);
    Memory.store(partial, image.partialApplications[argumentCount]);
    Memory.store(Refs.field(partial, 0), value);
    for (int i = 0; i != argumentCount; i++) {
      Memory.store(Refs.field(partial, 1 + i), arguments[i]);
    }
    value = partial;
    return Frames.returnTo(top);
  }
}
