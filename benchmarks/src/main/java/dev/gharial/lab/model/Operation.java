package dev.gharial.lab.model;

import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Everything that a random program does, to the heap and to the model, and how often. */
public enum Operation {
  NEW_CONSTRUCTOR(120, Allocations::constructor),
  NEW_BYTES(30, Allocations::bytes),
  NEW_VARIABLE(30, Allocations::variable),
  NEW_ARRAY(60, Allocations::array),
  NEW_LIST(15, Allocations::list),
  NEW_HUGE_ARRAY(1, Allocations::hugeArray),
  NEW_MESSAGES(3, Allocations::messages),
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
  DEEP_ROOTS(2, RootChanges::deep),
  NEW_OR_FREE_HANDLE(20, RootChanges::newOrFreeHandle),
  SET_HANDLE(15, RootChanges::setHandle),
  NEW_OR_FREE_STABLE_POINTER(12, RootChanges::newOrFreeStablePointer),
  NEW_PINNED(20, Allocations::pinned),
  NEW_WEAK(35, Weaks::create),
  NEW_FOREIGN(8, Weaks::foreign),
  READ_WEAK(35, Weaks::read),
  FINALIZE(5, Weaks::finalizeNow),
  AWAIT_FINALIZERS(4, actor -> actor.mutator.weakPointers().awaitFinalizers()),
  NAME(25, Names::name),
  COMPACT(20, Regions::add),
  SAVE_AND_LOAD(1, Regions::saveAndLoad),
  NEW_STATIC(10, Statics::constructor),
  NEW_CAF(12, Statics::caf),
  WRITE_STATIC(8, Statics::write),
  EVALUATE_CAF(15, Statics::evaluate),
  UNROOTED_CAF(10, Statics::unrooted),
  TRADE(50, together(Exchange::trade)),
  SHARE(70, together(Exchange::share)),
  REJOIN(4, together((exchange, actor) -> actor.rejoin(exchange))),
  COLLECT_MINOR(15, actor -> actor.mutator.collectMinor()),
  START_CYCLE(30, actor -> actor.cycles.start()),
  STEP(60, CycleSteps::step),
  RUN_TO_PHASE(20, CycleSteps::runToPhase),
  STEP_OUT(3, actor -> actor.outside(() -> {})),
  WHY_ALIVE(1, Comparison::requirePath),
  COLLECT(2, Reclamation::collectAndCheck),
  COMPARE(5, Comparison::requireSameGraph);

  public final int weight;
  private final Consumer<Actor> action;

  Operation(int weight, Consumer<Actor> action) {
    this.weight = weight;
    this.action = action;
  }

  void apply(Actor actor) {
    action.accept(actor);
  }

  /** An action that a lone mutator leaves out. */
  private static Consumer<Actor> together(BiConsumer<Exchange, Actor> action) {
    return actor -> {
      if (actor.exchange != null) {
        action.accept(actor.exchange, actor);
      }
    };
  }
}
