package dev.gharial.lab.replay;

import static dev.gharial.lab.replay.Blueprint.holder;
import static dev.gharial.lab.workloads.Workloads.fold;
import static dev.gharial.runtime.Mutator.NULL;

import dev.gharial.runtime.Mutator;

/**
 * A copy of a graph in a heap, as one mutator works on it. An object that has room carries a
 * <em>stamp</em>: its number, and in the low half how often it has been replaced.
 */
final class Replica {
  /** How many objects, with consecutive numbers, one operation replaces. */
  static final int PIECE = 32;

  private final Blueprint blueprint;
  private final Mutator mutator;

  /** The root that holds the table of anchors. */
  private final int table;

  private final long[] originals = new long[PIECE];
  private final long[] copies = new long[PIECE];

  /** Pushes the table as a root, which the caller pops. */
  Replica(Blueprint blueprint, Mutator mutator, long anchors) {
    this.blueprint = blueprint;
    this.mutator = mutator;
    table = mutator.push(anchors);
  }

  /** Builds a copy in the oldest generation, and returns its table. */
  static long build(Blueprint blueprint, Mutator mutator) {
    new Replica(blueprint, mutator, mutator.newArray(blueprint.anchors, NULL)).build();
    return mutator.pop();
  }

  private void build() {
    for (int object = 0; object < blueprint.forms.length; object++) {
      Form form = blueprint.forms[object];
      long ref = form.allocate(mutator);
      if (form.hasStamp()) {
        form.setStamp(mutator, ref, (long) object << Integer.SIZE);
      }
      anchor(object, ref);
      if (object > 0) {
        long edge = blueprint.edges[blueprint.firstEdge[object]];
        write(find(holder(edge)), (int) edge, ref);
      }
    }
    // With nothing young left, the other edges do not flood the remembered set.
    mutator.collect();
    long[] refs = findAll(blueprint, mutator, find(0));
    for (int object = 1; object < refs.length; object++) {
      for (int i = blueprint.firstEdge[object] + 1; i < blueprint.firstEdge[object + 1]; i++) {
        write(refs[holder(blueprint.edges[i])], (int) blueprint.edges[i], refs[object]);
      }
    }
  }

  /**
   * Replaces the objects from {@code first} up to {@code end} with copies, and turns every edge to
   * one of them to its copy. Returns the checksum with their numbers and stamps folded in.
   */
  long replace(int first, int end, long checksum) {
    int base = mutator.rootCount();
    for (int object = first; object < end; object++) {
      mutator.push(
          blueprint.isReplaceable(object) ? blueprint.forms[object].allocate(mutator) : NULL);
    }
    // Nothing allocates from here on, so references stay valid.
    long folded = checksum;
    for (int object = first; object < end; object++) {
      long route = blueprint.routes[object];
      long original =
          holder(route) < first
              ? find(object)
              : read(mutator, originals[holder(route) - first], (int) route);
      long copy = mutator.getRoot(base + object - first);
      originals[object - first] = original;
      copies[object - first] = copy == NULL ? original : copy;
      if (copy != NULL) {
        folded = fold(folded, object + fill(blueprint.forms[object], original, copy));
      }
    }
    for (int object = first; object < end; object++) {
      if (copies[object - first] != originals[object - first]) {
        redirect(object, first, end);
      }
    }
    mutator.popTo(base);
    return folded;
  }

  private long fill(Form form, long original, long copy) {
    for (int pointer = 0; pointer < form.pointers(); pointer++) {
      write(copy, form.slot(pointer), read(mutator, original, form.slot(pointer)));
    }
    if (!form.hasStamp()) {
      return 0;
    }
    long stamp = form.stamp(mutator, original);
    form.setStamp(mutator, copy, stamp + 1);
    return stamp;
  }

  /** A route through the piece leads to the same holder, whether by originals or by copies. */
  private void redirect(int object, int first, int end) {
    long copy = copies[object - first];
    for (int i = blueprint.firstEdge[object]; i < blueprint.firstEdge[object + 1]; i++) {
      int holder = holder(blueprint.edges[i]);
      long ref = holder >= first && holder < end ? copies[holder - first] : find(holder);
      write(ref, (int) blueprint.edges[i], copy);
    }
    anchor(object, copy);
  }

  private void anchor(int object, long ref) {
    if (holder(blueprint.routes[object]) == Blueprint.TABLE) {
      write(mutator.getRoot(table), (int) blueprint.routes[object], ref);
    }
  }

  private long find(int object) {
    if (object == Blueprint.TABLE) {
      return mutator.getRoot(table);
    }
    long route = blueprint.routes[object];
    return read(mutator, find(holder(route)), (int) route);
  }

  /**
   * Compares all that the array of roots leads to with the blueprint, and folds edges and stamps.
   *
   * @throws IllegalStateException if an object or an edge differs
   */
  static long verify(Blueprint blueprint, Mutator mutator, long roots) {
    long[] refs = findAll(blueprint, mutator, roots);
    long checksum = 0;
    for (int object = 1; object < refs.length; object++) {
      for (int i = blueprint.firstEdge[object]; i < blueprint.firstEdge[object + 1]; i++) {
        long edge = blueprint.edges[i];
        require(read(mutator, refs[holder(edge)], (int) edge) == refs[object], object);
        checksum = fold(checksum, edge + object);
      }
      if (blueprint.forms[object].hasStamp()) {
        long stamp = blueprint.forms[object].stamp(mutator, refs[object]);
        require(stamp >>> Integer.SIZE == object, object);
        checksum = fold(checksum, stamp);
      }
    }
    return checksum;
  }

  /** Finds every object by its first edge, without the table. */
  private static long[] findAll(Blueprint blueprint, Mutator mutator, long roots) {
    long[] refs = new long[blueprint.forms.length];
    refs[0] = roots;
    for (int object = 1; object < refs.length; object++) {
      long edge = blueprint.edges[blueprint.firstEdge[object]];
      long ref = read(mutator, refs[holder(edge)], (int) edge);
      require(ref != NULL && blueprint.forms[object].describes(mutator, ref), object);
      refs[object] = ref;
    }
    return refs;
  }

  private static void require(boolean intact, int object) {
    if (!intact) {
      throw new IllegalStateException(
          "the heap has lost or changed object " + object + " of the graph");
    }
  }

  private static long read(Mutator mutator, long holder, int slot) {
    return slot < 0 ? mutator.getElement(holder, ~slot) : mutator.getPointer(holder, slot);
  }

  private void write(long holder, int slot, long ref) {
    if (slot < 0) {
      mutator.setElement(holder, ~slot, ref);
    } else {
      mutator.setPointer(holder, slot, ref);
    }
  }
}
