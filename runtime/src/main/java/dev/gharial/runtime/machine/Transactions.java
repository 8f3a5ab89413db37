package dev.gharial.runtime.machine;

import static dev.gharial.runtime.machine.TransactionLog.EXPECTED;
import static dev.gharial.runtime.machine.TransactionLog.NO_POSITION;
import static dev.gharial.runtime.machine.TransactionLog.OUTERMOST;
import static dev.gharial.runtime.machine.TransactionLog.PARENT;
import static dev.gharial.runtime.machine.TransactionLog.VARIABLE;
import static dev.gharial.runtime.machine.TransactionLog.WRITTEN;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.runtime.code.Op;
import dev.gharial.runtime.mutator.RootStack;
import java.util.List;

/**
 * Software transactional memory, for one worker.
 *
 * <p>The outermost record has an entry for every variable that the transaction has used, in
 * whatever branch, so it alone is read, written, validated and waited on. A nested record is an
 * undo log: for each variable that its branch wrote, it has the value from before the branch.
 *
 * <p>Each use of a variable validates first, so a transaction never sees two states at once. The
 * worker validates too, whenever a thread rests or is taken up, so none loops on a stale state.
 * With the {@link CommitHistory}, that costs no more than the writes committed since the last time.
 *
 * <p>A transaction may run many times, and only its writes to a {@code TVar} are undone. The
 * primitives are:
 *
 * <ul>
 *   <li>{@code newTVar# x} makes a variable, and {@code readTVarIO# !v} reads one outside a
 *       transaction.
 *   <li>{@code atomically# action} runs a transaction. They do not nest, and the calls below need
 *       one.
 *   <li>{@code readTVar# !v} reads a variable, and {@code writeTVar# !v x} writes it.
 *   <li>{@code retry# _} starts again once a variable that was used has changed.
 *   <li>{@code catchRetry# first second} runs the action {@code first}. If that retries, it is
 *       undone and {@code second} runs.
 *   <li>{@code catchSTM# action handler} catches an exception, and undoes the action's writes.
 * </ul>
 */
final class Transactions {
  /** A variable's number has its worker's index above this many bits of a count. */
  private static final int COUNT_BITS = 48;

  private final Worker worker;
  private final Fields fields;
  private final RootStack roots;
  private final CommitHistory commits;
  private long nextNumber;

  Transactions(Worker worker) {
    this.worker = worker;
    fields = worker.fields;
    roots = worker.capability.roots;
    commits = worker.machine.commits;
    nextNumber = (long) worker.index << COUNT_BITS;
  }

  static List<Primitive> primitives() {
    return List.of(
        new Primitive("newTVar#", ".", Transactions::newVariable),
        new Primitive("readTVarIO#", "!", Transactions::readDirectly),
        new Primitive("readTVar#", "!", call -> call.worker.transactions.use(call, false)),
        new Primitive("writeTVar#", "!.", call -> call.worker.transactions.use(call, true)),
        new Primitive("atomically#", ".", call -> call.worker.transactions.begin(call)),
        new Primitive("retry#", ".", call -> call.worker.transactions.retry()),
        new Primitive(
            "catchRetry#", "..", call -> call.worker.transactions.nest(call, Op.CATCH_RETRY)),
        new Primitive(
            "catchSTM#", "..", call -> call.worker.transactions.nest(call, Op.CATCH_STM)));
  }

  private static long newVariable(Call call) {
    long variable = call.values.blank(WaitQueues.TVAR);
    call.worker.fields.set(variable, WaitQueues.CONTENT, call.argument(0));
    Fields.setWord(variable, WaitQueues.TVAR_NUMBER, call.worker.transactions.nextNumber++);
    return variable;
  }

  private static long variable(Call call) {
    return call.argument(0, ClosureType.TVAR, "a TVar");
  }

  private static long readDirectly(Call call) {
    synchronized (call.worker.scheduler) {
      return Fields.get(variable(call), WaitQueues.CONTENT);
    }
  }

  private long innermost() {
    long record = Fields.get(worker.thread(), Threads.TRANSACTION);
    if (record == Refs.NULL) {
      throw new IllegalArgumentException("it must be used inside atomically");
    }
    return record;
  }

  private long outermost() {
    return outermostOf(innermost());
  }

  private static long outermostOf(long record) {
    return isNested(record) ? Fields.get(record, OUTERMOST) : record;
  }

  private long open(boolean nested) {
    long record = worker.values.blank(TransactionLog.HEADER);
    if (nested) {
      fields.set(record, PARENT, innermost());
      fields.set(record, OUTERMOST, outermost());
    }
    fields.set(worker.thread(), Threads.TRANSACTION, record);
    return record;
  }

  private long begin(Call call) {
    if (Fields.get(worker.thread(), Threads.TRANSACTION) != Refs.NULL) {
      throw new IllegalArgumentException("it cannot be nested");
    }
    open(false);
    return call.runAction(call.argument(0), Op.ATOMICALLY, call.argument(0), 0);
  }

  private long nest(Call call, int kind) {
    long record = open(true);
    return call.runAction(call.argument(0), kind, call.argument(1), record);
  }

  private long use(Call call, boolean writes) {
    long number = Fields.get(variable(call), WaitQueues.TVAR_NUMBER);
    long position = TransactionLog.find(outermost(), number);
    boolean isNew = position == NO_POSITION;
    if (isNew) {
      TransactionLog.makeRoom(worker, outermost());
    }
    boolean valid;
    synchronized (worker.scheduler) {
      long record = outermost();
      valid = isValid(record);
      if (valid && isNew) {
        long variable = call.argument(0);
        position =
            TransactionLog.add(worker, record, variable, Fields.get(variable, WaitQueues.CONTENT));
      }
    }
    if (!valid) {
      restart();
      return Call.HANDLED;
    }
    if (!writes) {
      return TransactionLog.get(position, WRITTEN);
    }
    long branch = innermost();
    if (isNested(branch) && TransactionLog.find(branch, number) == NO_POSITION) {
      TransactionLog.makeRoom(worker, branch);
      position = TransactionLog.find(outermost(), number);
      TransactionLog.add(
          worker, innermost(), call.argument(0), TransactionLog.get(position, WRITTEN));
    }
    TransactionLog.set(fields, position, WRITTEN, call.argument(1));
    return call.unit();
  }

  private static boolean isNested(long record) {
    return Fields.get(record, PARENT) != Refs.NULL;
  }

  /** Compares through indirections, since a collector may have cut one out of either side alone. */
  private static boolean isSame(long first, long second) {
    return first == second || Thunks.resolve(first) == Thunks.resolve(second);
  }

  private static boolean isCurrent(long position) {
    return isSame(
        Fields.get(TransactionLog.get(position, VARIABLE), WaitQueues.CONTENT),
        TransactionLog.get(position, EXPECTED));
  }

  /** Whether each variable still holds what the transaction found in it. The lock is held. */
  private boolean isValid(long record) {
    long since = Fields.get(record, TransactionLog.VALID_AT);
    if (since == commits.writes()) {
      return true;
    }
    long size = TransactionLog.size(record);
    boolean valid;
    if (commits.writes() - since < size && commits.reachesBackTo(since)) {
      valid = survivesWrites(record, since);
    } else {
      commits.lengthenTo(size);
      valid = isEveryEntryCurrent(record);
    }
    if (valid) {
      Fields.setWord(record, TransactionLog.VALID_AT, commits.writes());
    }
    return valid;
  }

  private boolean survivesWrites(long record, long since) {
    for (long write = since; write < commits.writes(); write++) {
      long at = TransactionLog.find(record, commits.numberAt(write));
      if (at != NO_POSITION && !isCurrent(at)) {
        return false;
      }
    }
    return true;
  }

  private static boolean isEveryEntryCurrent(long record) {
    long at = TransactionLog.first(record);
    while (at != NO_POSITION && isCurrent(at)) {
      at = TransactionLog.next(at);
    }
    return at == NO_POSITION;
  }

  /** Restarts the thread's transaction, if it has one that is not valid. Objects may move. */
  void restartIfStale() {
    long record = Fields.get(worker.thread(), Threads.TRANSACTION);
    if (record == Refs.NULL) {
      return;
    }
    boolean valid;
    synchronized (worker.scheduler) {
      valid = isValid(outermostOf(record));
    }
    if (!valid) {
      restart();
    }
  }

  private void restart() {
    worker.unwinder.freezeUpTo(Unwinder.AT_TRANSACTION);
    runAgain();
  }

  /** Starts the transaction whose frame is on top over again. */
  private void runAgain() {
    open(false);
    worker.setValue(worker.stack.word(0));
    worker.stack.pushArgument(worker.image.unit(), 0);
  }

  /** The action has returned to its {@link Op#ATOMICALLY} frame. */
  void commit() {
    long record = outermost();
    boolean valid;
    synchronized (worker.scheduler) {
      valid = isValid(record);
      for (long at = TransactionLog.first(record);
          valid && at != NO_POSITION;
          at = TransactionLog.next(at)) {
        if (TransactionLog.get(at, WRITTEN) != TransactionLog.get(at, EXPECTED)) {
          fields.set(
              TransactionLog.get(at, VARIABLE),
              WaitQueues.CONTENT,
              TransactionLog.get(at, WRITTEN));
          worker.scheduler.wakeAll(worker, TransactionLog.get(at, VARIABLE));
          commits.add(TransactionLog.numberAt(at));
        }
      }
    }
    if (valid) {
      fields.set(worker.thread(), Threads.TRANSACTION, Refs.NULL);
      worker.stack.pop();
    } else {
      runAgain();
    }
  }

  /** A branch has returned to its frame, so its writes become its parent's. */
  void commitNested() {
    long record = worker.stack.word(1);
    if (leaveNested(record) && isNested(innermost())) {
      TransactionLog.mergeIntoParent(worker, record);
    }
    worker.stack.pop();
  }

  /** Undoes the writes of a branch, and leaves it. No object moves. */
  void abandonNested(long record) {
    if (leaveNested(record)) {
      long outermost = outermostOf(record);
      for (long at = TransactionLog.first(record);
          at != NO_POSITION;
          at = TransactionLog.next(at)) {
        long entry = TransactionLog.find(outermost, TransactionLog.numberAt(at));
        TransactionLog.set(fields, entry, WRITTEN, TransactionLog.get(at, EXPECTED));
      }
    }
  }

  /**
   * Goes back to the parent of a nested record. Returns false if the record is not the current one,
   * as when its frame was frozen in a thunk and has been resumed elsewhere.
   */
  private boolean leaveNested(long record) {
    boolean current = Fields.get(worker.thread(), Threads.TRANSACTION) == record;
    if (current) {
      fields.set(worker.thread(), Threads.TRANSACTION, Fields.get(record, PARENT));
    }
    return current;
  }

  private long retry() {
    innermost();
    if (worker.unwinder.freezeUpTo(Unwinder.AT_ALTERNATIVE) == Op.CATCH_RETRY) {
      abandonNested(worker.stack.word(1));
      worker.setValue(worker.stack.word(0));
      worker.stack.pop();
      worker.stack.pushArgument(worker.image.unit(), 0);
    } else {
      awaitChange();
    }
    return Call.HANDLED;
  }

  /** Blocks, ready to run the transaction again, until a variable that it used is written. */
  private void awaitChange() {
    int record = roots.push(outermost());
    long count = TransactionLog.size(roots.get(record));
    runAgain();
    for (long i = 0; i < count; i++) {
      roots.push(worker.values.blank(WaitQueues.ENTRY));
    }
    long thread = worker.thread();
    synchronized (worker.scheduler) {
      if (isValid(roots.get(record)) && worker.scheduler.block(worker, Threads.State.ON_STM)) {
        for (long at = TransactionLog.first(roots.get(record));
            at != NO_POSITION;
            at = TransactionLog.next(at)) {
          worker.queues.add(TransactionLog.get(at, VARIABLE), roots.pop(), thread, false);
        }
      }
    }
    roots.truncate(record);
  }
}
