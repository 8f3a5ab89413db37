package dev.gharial.runtime.machine;

import static dev.gharial.runtime.machine.TransactionLog.EXPECTED;
import static dev.gharial.runtime.machine.TransactionLog.NO_POSITION;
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
 * whatever branch, so it alone is validated and waited on. A nested record holds only its branch's
 * writes. If any transaction has committed since the last use of a variable, the next use validates
 * first; so a transaction never sees two states at once, and never loops or raises because of one.
 */
final class Transactions {
  private final Worker worker;
  private final Fields fields;
  private final RootStack roots;

  Transactions(Worker worker) {
    this.worker = worker;
    fields = worker.fields;
    roots = worker.capability.roots;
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
    long record = innermost();
    while (Fields.get(record, PARENT) != Refs.NULL) {
      record = Fields.get(record, PARENT);
    }
    return record;
  }

  private long open(boolean nested) {
    long record = worker.values.blank(TransactionLog.HEADER);
    fields.set(record, PARENT, nested ? innermost() : Refs.NULL);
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

  private void makeRoom(long record) {
    TransactionLog.makeRoom(worker, roots.push(record));
    roots.pop();
  }

  private long use(Call call, boolean writes) {
    variable(call);
    makeRoom(outermost());
    if (writes) {
      makeRoom(innermost());
    }
    long variable = variable(call);
    boolean valid;
    synchronized (worker.scheduler) {
      long outermost = outermost();
      valid = isValid(outermost);
      if (valid && TransactionLog.find(outermost, variable) == NO_POSITION) {
        TransactionLog.add(fields, outermost, variable, Fields.get(variable, WaitQueues.CONTENT));
      }
    }
    if (!valid) {
      worker.unwinder.freezeUpTo(Unwinder.AT_TRANSACTION);
      runAgain();
      return Call.HANDLED;
    }
    if (writes) {
      write(innermost(), variable, call.argument(1));
      return call.unit();
    }
    long position = NO_POSITION;
    for (long record = innermost(); position == NO_POSITION; record = Fields.get(record, PARENT)) {
      position = TransactionLog.find(record, variable);
    }
    return TransactionLog.get(position, WRITTEN);
  }

  private void write(long record, long variable, long value) {
    long position = TransactionLog.find(record, variable);
    TransactionLog.set(
        fields,
        position == NO_POSITION ? TransactionLog.add(fields, record, variable, value) : position,
        WRITTEN,
        value);
  }

  /** Compares through indirections, since a collector may have cut one out of either side alone. */
  private static boolean isSame(long first, long second) {
    return first == second || Thunks.resolve(first) == Thunks.resolve(second);
  }

  private boolean isValid(long record) {
    if (Fields.get(record, TransactionLog.VALID_AT) != worker.machine.commits) {
      for (long at = TransactionLog.first(record);
          at != NO_POSITION;
          at = TransactionLog.next(at)) {
        if (!isSame(
            Fields.get(TransactionLog.get(at, VARIABLE), WaitQueues.CONTENT),
            TransactionLog.get(at, EXPECTED))) {
          return false;
        }
      }
      Fields.setWord(record, TransactionLog.VALID_AT, worker.machine.commits);
    }
    return true;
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
          worker.machine.commits++;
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
    int nested = roots.push(worker.stack.word(1));
    if (abandonNested(roots.get(nested))) {
      while (TransactionLog.first(roots.get(nested)) != NO_POSITION) {
        makeRoom(innermost());
        long at = TransactionLog.first(roots.get(nested));
        write(innermost(), TransactionLog.get(at, VARIABLE), TransactionLog.get(at, WRITTEN));
        TransactionLog.remove(at);
      }
    }
    roots.truncate(nested);
    worker.stack.pop();
  }

  /**
   * Goes back to the parent of a nested record. Returns false if the record is not the current one,
   * as when its frame was frozen in a thunk and has been resumed elsewhere.
   */
  boolean abandonNested(long record) {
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
    int count = 0;
    for (long at = TransactionLog.first(roots.get(record));
        at != NO_POSITION;
        at = TransactionLog.next(at)) {
      count++;
    }
    runAgain();
    for (int i = 0; i < count; i++) {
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
