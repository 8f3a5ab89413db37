package dev.gharial.runtime.model;

import java.util.function.Consumer;

/** Everything that a random program does, to the heap and to the model, and how often. */
enum Operation {
  NEW_CONSTRUCTOR(120, Allocations::constructor),
  NEW_BYTES(30, Allocations::bytes),
  NEW_VARIABLE(30, Allocations::variable),
  NEW_ARRAY(60, Allocations::array),
  NEW_LIST(15, Allocations::list),
  GARBAGE(10, Allocations::garbage),
  WRITE_POINTER(60, Writes::pointer),
  MOVE_POINTER(80, Writes::move),
  WRITE_WORD(10, Writes::word),
  WRITE_BYTES(15, Writes::bytes),
  EXCHANGE(40, Writes::exchange),
  COPY(25, Writes::copy),
  SHRINK(15, Writes::shrink),
  FREEZE_OR_THAW(15, Writes::freezeOrThaw),
  PUSH_OR_POP(20, RootChanges::pushOrPop),
  DROP_ROOT(6, RootChanges::drop),
  NEW_OR_FREE_HANDLE(20, RootChanges::newOrFreeHandle),
  SET_HANDLE(15, RootChanges::setHandle),
  NEW_OR_FREE_STABLE_POINTER(12, RootChanges::newOrFreeStablePointer),
  NEW_PINNED(20, Allocations::pinned),
  NEW_WEAK(35, Weaks::create),
  NEW_FOREIGN(8, Weaks::foreign),
  READ_WEAK(35, Weaks::read),
  FINALIZE(5, Weaks::finalizeNow),
  NAME(25, Names::name),
  COMPACT(20, Regions::add),
  NEW_STATIC(10, Statics::constructor),
  NEW_CAF(12, Statics::caf),
  WRITE_STATIC(8, Statics::write),
  EVALUATE_CAF(15, Statics::evaluate),
  UNROOTED_CAF(10, Statics::unrooted),
  COLLECT_MINOR(15, actor -> actor.mutator.collectMinor()),
  START_CYCLE(12, actor -> actor.cycles.start()),
  STEP(50, actor -> actor.cycles.step()),
  STEP_OUT(3, Operation::stepOutAndIn),
  COLLECT(2, Reclamation::collectAndCheck),
  COMPARE(5, Comparison::requireSameGraph);

  final int weight;
  private final Consumer<Actor> action;

  Operation(int weight, Consumer<Actor> action) {
    this.weight = weight;
    this.action = action;
  }

  void apply(Actor actor) {
    action.accept(actor);
  }

  private static void stepOutAndIn(Actor actor) {
    actor.mutator.stepOut();
    actor.mutator.stepIn();
  }
}
