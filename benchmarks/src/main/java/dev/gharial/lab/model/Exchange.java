package dev.gharial.lab.model;

import static dev.gharial.lab.model.MismatchException.require;
import static dev.gharial.lab.model.ModelObject.NONE;

import dev.gharial.runtime.Handle;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Where the actors of one heap trade, with no lock.
 *
 * <p>An actor changes only the graph that it holds, so its model stays exact whatever the others
 * do. It trades the whole graph, as a parcel of its roots, for one that another thread has been
 * changing. Besides, all graphs share immutable lists, which the actors race to extend.
 */
final class Exchange {
  /** An array of roots, and the number of their model. */
  private static final Shape PARCEL = Shape.of("Parcel", 1, 1);

  private static final int SLOTS = 2;

  private final AtomicLong numbers = new AtomicLong();
  private final Map<Long, Model> models = new ConcurrentHashMap<>();
  private final Map<Long, ModelObject> links = new ConcurrentHashMap<>();
  private final Queue<Handle> handles = new ConcurrentLinkedQueue<>();
  private final Queue<Long> stablePointers = new ConcurrentLinkedQueue<>();
  private final Handle variable;
  private final Handle array;
  private final Handle lists;

  /** Puts an empty graph in every place, and leaves one to {@link #take} for each thread. */
  Exchange(Actor actor, int threads) {
    Mutator mutator = actor.mutator;
    lists = mutator.newHandle(mutator.newSmallArray(SLOTS, Mutator.NULL));
    variable = mutator.newHandle(mutator.newVariable(emptyParcel(actor)));
    array = mutator.newHandle(mutator.newArray(SLOTS, Mutator.NULL));
    for (int slot = 0; slot < SLOTS; slot++) {
      long parcel = emptyParcel(actor);
      mutator.setElement(mutator.get(array), slot, parcel);
    }
    stablePointers.add(mutator.stableReferences().newPointer(emptyParcel(actor)));
    for (int i = 0; i < threads; i++) {
      handles.add(mutator.newHandle(emptyParcel(actor)));
    }
  }

  private long emptyParcel(Actor actor) {
    actor.begin();
    return pack(actor);
  }

  private long pack(Actor actor) {
    Mutator mutator = actor.mutator;
    long roots = mutator.newArray(mutator.rootCount(), Mutator.NULL);
    for (int i = 0; i < mutator.rootCount(); i++) {
      mutator.setElement(roots, i, mutator.getRoot(i));
    }
    mutator.popTo(0);
    long number = numbers.incrementAndGet();
    models.put(number, actor.model);
    return mutator.construct(PARCEL, roots, number);
  }

  private Model unpack(Mutator mutator, long parcel) {
    long roots = mutator.getPointer(parcel, 0);
    for (int i = 0; i < mutator.length(roots); i++) {
      mutator.push(mutator.getElement(roots, i));
    }
    Model model = models.remove(mutator.getWord(parcel, 1));
    if (model == null) {
      throw new MismatchException("a traded graph is damaged, or went to two mutators");
    }
    return model;
  }

  /** Gives up the actor's graph, so that it may detach. */
  void leave(Actor actor) {
    handles.add(actor.mutator.newHandle(pack(actor)));
  }

  void take(Actor actor) {
    actor.model = unpack(actor.mutator, redeem(actor.mutator, handles.remove()));
  }

  private static long redeem(Mutator mutator, Handle handle) {
    long ref = mutator.get(handle);
    mutator.free(handle);
    return ref;
  }

  private long takeStable(Mutator mutator) {
    long pointer = stablePointers.remove();
    long parcel = mutator.stableReferences().get(pointer);
    mutator.stableReferences().free(pointer);
    return parcel;
  }

  void trade(Actor actor) {
    Mutator mutator = actor.mutator;
    long mine = pack(actor);
    long theirs;
    switch (actor.below(3)) {
      case 0 -> {
        stablePointers.add(mutator.stableReferences().newPointer(mine));
        theirs = takeStable(mutator);
      }
      case 1 -> {
        long holder = mutator.get(variable);
        do {
          theirs = mutator.getVariable(holder);
        } while (mutator.exchangeVariable(holder, theirs, mine) != theirs);
      }
      default -> {
        long holder = mutator.get(array);
        int slot = actor.below(SLOTS);
        do {
          theirs = mutator.getElement(holder, slot);
        } while (mutator.exchangeElement(holder, slot, theirs, mine) != theirs);
      }
    }
    actor.model = unpack(mutator, theirs);
  }

  /** Takes a shared list into the actor's graph, and tries to put a longer or new one in place. */
  void share(Actor actor) {
    Mutator mutator = actor.mutator;
    int slot = actor.below(SLOTS);
    long head = mutator.getElement(mutator.get(lists), slot);
    Twin list =
        new Twin(
            head, head == Mutator.NULL ? NONE : links.getOrDefault(mutator.getWord(head, 1), NONE));
    actor.keep(list);
    actor.push(list);
    long number = numbers.incrementAndGet();
    Twin longer = Allocations.link(actor, actor.oneIn(8) ? Twin.NULL : list, number);
    longer.object().shared = true;
    links.put(number, longer.object());
    mutator.exchangeElement(mutator.get(lists), slot, actor.pop().ref(), longer.ref());
  }

  /** Ends the trading, and gives every graph to one actor that has none. */
  void gather(Actor actor) {
    Mutator mutator = actor.mutator;
    List<Long> parcels = new ArrayList<>();
    handles.forEach(handle -> parcels.add(redeem(mutator, handle)));
    parcels.add(takeStable(mutator));
    parcels.add(mutator.getVariable(redeem(mutator, variable)));
    long holder = redeem(mutator, array);
    for (int slot = 0; slot < SLOTS; slot++) {
      parcels.add(mutator.getElement(holder, slot));
    }
    mutator.free(lists);
    parcels.forEach(parcel -> actor.model.absorb(unpack(mutator, parcel)));
    require(models.isEmpty(), "a graph was lost in trading");
  }
}
