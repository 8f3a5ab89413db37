package dev.gharial.runtime.machine;

import dev.gharial.kernels.layout.Frames;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.runtime.inspect.HeapView;
import dev.gharial.runtime.inspect.ObjectPrinter;
import dev.gharial.runtime.inspect.Retention;
import java.util.List;
import java.util.function.Function;

/**
 * The primitives that print an object, and say why it is alive. Neither evaluates it.
 *
 * <ul>
 *   <li>{@code describe# x} gives the object as a string.
 *   <li>{@code whyAlive# x} gives the shortest path to it from a root, as a string.
 * </ul>
 */
final class InspectPrimitives {
  private InspectPrimitives() {}

  static List<Primitive> all() {
    return List.of(
        new Primitive("describe#", ".", call -> whileStopped(call, InspectPrimitives::describe)),
        new Primitive("whyAlive#", ".", call -> whileStopped(call, InspectPrimitives::whyAlive)));
  }

  /** Even printing stops the others, since it may come to the stack of a thread that they run. */
  private static long whileStopped(Call call, Function<Call, String> question) {
    StringBuilder answer = new StringBuilder();
    call.parts
        .safepoints()
        .whileStopped(call.capability, () -> answer.append(question.apply(call)));
    return call.values.string(answer.toString());
  }

  private static String describe(Call call) {
    return ObjectPrinter.print(
        call.parts.weaks(), subject(call), ObjectPrinter.DEPTH, ObjectPrinter.WIDTH);
  }

  /** The primitive's own frame holds the object, and is no answer. */
  private static String whyAlive(Call call) {
    Machine.Parts parts = call.parts;
    HeapView view =
        new HeapView(
            parts.roots(), parts.statics(), parts.weaks(), parts.stablePointers(), call.capability);
    long frame = call.worker.stack.top();
    long end = frame + Frames.sizeBytes(frame);
    return Retention.explain(view, subject(call), slot -> slot >= frame && slot < end);
  }

  private static long subject(Call call) {
    return Thunks.resolve(call.argument(0));
  }
}
