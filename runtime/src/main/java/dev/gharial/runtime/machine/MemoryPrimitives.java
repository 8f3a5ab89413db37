package dev.gharial.runtime.machine;

import static dev.gharial.runtime.machine.Primitive.effect;

import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.mutator.WriteBarrier;
import dev.gharial.runtime.objects.Allocation;
import dev.gharial.runtime.objects.ArrayAccess;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.List;
import java.util.Objects;

/**
 * The primitives for variables, arrays and foreign memory.
 *
 * <ul>
 *   <li>{@code newMutVar# x} makes a variable, {@code readMutVar# !v} reads it, and {@code
 *       writeMutVar# !v x} writes it.
 *   <li>{@code casMutVar# !v !old new} writes if the variable holds the very object {@code old},
 *       and gives whether it did.
 *   <li>{@code newArray# !n x} makes an array with a card table, and {@code newSmallArray# !n x}
 *       one without. The other calls on arrays take both.
 *   <li>{@code sizeofArray# !a} gives the length, {@code readArray# !a !i} reads an element, and
 *       {@code writeArray# !a !i x} writes one.
 *   <li>{@code casArray# !a !i !old new} is the compare-and-swap of an element.
 *   <li>{@code copyArray# !from !i !to !j !n} copies {@code n} elements, and {@code shrinkArray# !a
 *       !n} shortens an array in place.
 *   <li>{@code unsafeFreezeArray# !a} and {@code unsafeThawArray# !a} make it frozen or mutable,
 *       and give it.
 *   <li>{@code newByteArray# !n} makes bytes, and {@code newPinnedByteArray# !n} bytes that never
 *       move.
 *   <li>{@code mallocForeignPtrBytes# !n} makes a pointer to C memory, which counts towards the
 *       next collection and is freed when the pointer dies. The calls below take all three kinds of
 *       bytes.
 *   <li>{@code sizeofByteArray# !b} gives the length in bytes.
 *   <li>{@code readWord8Array# !b !i} and {@code writeWord8Array# !b !i !n} read and write byte
 *       {@code i}.
 *   <li>{@code readIntArray# !b !i} and {@code writeIntArray# !b !i !n} read and write 64-bit word
 *       {@code i}.
 * </ul>
 */
final class MemoryPrimitives {
  private MemoryPrimitives() {}

  static List<Primitive> all() {
    return List.of(
        new Primitive("newMutVar#", ".", MemoryPrimitives::newVariable),
        new Primitive("readMutVar#", "!", call -> Fields.get(variable(call), 0)),
        effect(
            "writeMutVar#",
            "!.",
            call -> call.worker.fields.set(variable(call), 0, call.argument(1))),
        new Primitive("casMutVar#", "!!.", MemoryPrimitives::exchangeVariable),
        new Primitive("newArray#", "!.", call -> newArray(call, PointerArrays.ARRAY)),
        new Primitive("newSmallArray#", "!.", call -> newArray(call, PointerArrays.SMALL_ARRAY)),
        new Primitive(
            "sizeofArray#", "!", call -> call.values.number(PointerArrays.length(array(call, 0)))),
        new Primitive(
            "readArray#", "!!", call -> ArrayAccess.get(array(call, 0), call.smallNumber(1))),
        effect(
            "writeArray#",
            "!!.",
            call -> arrays(call).set(array(call, 0), call.smallNumber(1), call.argument(2))),
        new Primitive("casArray#", "!!!.", MemoryPrimitives::exchangeElement),
        effect("copyArray#", "!!!!!", MemoryPrimitives::copy),
        effect("shrinkArray#", "!!", MemoryPrimitives::shrink),
        new Primitive("unsafeFreezeArray#", "!", call -> setFrozen(call, true)),
        new Primitive("unsafeThawArray#", "!", call -> setFrozen(call, false)),
        new Primitive(
            "newByteArray#", "!", call -> call.worker.allocation.bytes(call.number(0), (byte) 0)),
        new Primitive(
            "newPinnedByteArray#",
            "!",
            call -> call.worker.allocation.pinnedBytes(call.number(0), Long.BYTES)),
        new Primitive(
            "mallocForeignPtrBytes#",
            "!",
            call -> call.machine.host.allocateForeign(call.capability, call.number(0))),
        new Primitive("sizeofByteArray#", "!", call -> call.values.number(bytes(call).byteSize())),
        new Primitive(
            "readWord8Array#",
            "!!",
            call ->
                call.values.number(bytes(call).get(ValueLayout.JAVA_BYTE, offset(call, 1)) & 0xff)),
        effect(
            "writeWord8Array#",
            "!!!",
            call -> bytes(call).set(ValueLayout.JAVA_BYTE, offset(call, 1), (byte) call.number(2))),
        new Primitive(
            "readIntArray#",
            "!!",
            call ->
                call.values.number(
                    bytes(call).get(ValueLayout.JAVA_LONG, offset(call, Long.BYTES)))),
        effect(
            "writeIntArray#",
            "!!!",
            call ->
                bytes(call).set(ValueLayout.JAVA_LONG, offset(call, Long.BYTES), call.number(2))));
  }

  private static long newVariable(Call call) {
    long variable = call.values.blank(Allocation.VARIABLE);
    call.worker.fields.set(variable, 0, call.argument(0));
    return variable;
  }

  private static long variable(Call call) {
    return call.argument(0, ClosureType.VARIABLE, "a variable");
  }

  private static long exchangeVariable(Call call) {
    long variable = variable(call);
    long held = Fields.get(variable, 0);
    return call.values.bool(
        Thunks.resolve(held) == call.argument(1)
            && held
                == call.worker.capability.barrier.compareAndExchange(
                    variable,
                    Refs.field(variable, 0),
                    WriteBarrier.NO_CARD,
                    held,
                    call.argument(2)));
  }

  private static long exchangeElement(Call call) {
    long held = ArrayAccess.get(array(call, 0), call.smallNumber(1));
    return call.values.bool(
        Thunks.resolve(held) == call.argument(2)
            && held
                == arrays(call)
                    .compareAndExchange(
                        array(call, 0), call.smallNumber(1), held, call.argument(3)));
  }

  private static long newArray(Call call, long header) {
    return call.worker.allocation.array(header, call.smallNumber(0), call.argument(1));
  }

  private static long array(Call call, int index) {
    return call.require(Values.typeOf(call.argument(index)).isPointerArray(), index, "an array");
  }

  private static ArrayAccess arrays(Call call) {
    return new ArrayAccess(call.capability.barrier);
  }

  private static void copy(Call call) {
    arrays(call)
        .copy(
            array(call, 0),
            call.smallNumber(1),
            array(call, 2),
            call.smallNumber(3),
            call.smallNumber(4));
  }

  private static void shrink(Call call) {
    arrays(call).shrink(array(call, 0), call.smallNumber(1));
    call.parts.allocator().afterShrinking(array(call, 0));
  }

  private static long setFrozen(Call call, boolean frozen) {
    ArrayAccess.setFrozen(array(call, 0), frozen);
    return call.argument(0);
  }

  /** The bytes of the first argument, until the next safepoint. */
  private static MemorySegment bytes(Call call) {
    ClosureType type = Values.typeOf(call.argument(0));
    if (type == ClosureType.FOREIGN) {
      return call.machine.host.foreignSegment(call.capability, call.argument(0));
    }
    long bytes = call.require(type.layout() == ClosureType.Layout.BYTES, 0, "a byte array");
    return Memory.SEGMENT.asSlice(ByteArrays.payload(bytes), ByteArrays.length(bytes));
  }

  private static long offset(Call call, int elementBytes) {
    return Objects.checkIndex(call.number(1), bytes(call).byteSize() / elementBytes) * elementBytes;
  }
}
