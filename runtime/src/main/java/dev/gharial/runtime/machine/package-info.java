/**
 * The eval/apply machine.
 *
 * <p>A {@code Machine} runs one program on one heap, from the {@code Image} that the {@code Loader}
 * makes of it. Each capability has a {@code Worker}, which takes threads from the {@code Scheduler}
 * and runs them in its {@code Interpreter}, an {@code Evaluator} with instructions.
 *
 * <h2>Note: threads stop only in the worker</h2>
 *
 * <p>The interpreter never reaches a safepoint. When it needs memory, stack, a primitive or just a
 * rest, it describes its frame and returns to the worker, and the thread's whole state is then
 * "enter this value with this stack". The same state serves for collection, pre-emption, blocking
 * and the freezing that the {@code Unwinder} does.
 *
 * <p>{@code Threads}, {@code ThreadStack}, {@code Updates}, {@code WaitQueues} and {@code Sparks}
 * hold the data structures, and {@code Wakeups} keeps long queues from delaying a safepoint. {@code
 * Primitives} lists what programs can call, from the classes that end in {@code Primitives} and
 * from {@code Transactions}, which keeps a {@code TransactionLog} and checks it against the {@code
 * CommitHistory}. {@code ThunkSearch} serves {@code force}. {@code Idling} parks the workers that
 * have nothing to run, and {@code UserInterrupts} delivers Ctrl-C.
 */
@NullMarked
package dev.gharial.runtime.machine;

import org.jspecify.annotations.NullMarked;
