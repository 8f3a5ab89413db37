package dev.gharial.lab.model;

import static dev.gharial.lab.model.MismatchException.refusal;
import static dev.gharial.lab.model.MismatchException.require;
import static dev.gharial.lab.model.ModelObject.NONE;

import dev.gharial.runtime.CompactRegions;
import dev.gharial.runtime.ObjectKind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Adds to a compact region, in the heap and in the model. */
final class Regions {
  private static final int MOST_OBJECTS = 500;
  private static final long MOST_BYTES = 200_000;
  private static final long CYCLE = -1;

  private final ModelObject region;
  private final boolean sharing;
  private final Map<ModelObject, ModelObject> copies = new HashMap<>();
  private final Map<ModelObject, Long> unsharedSizes = new HashMap<>();

  private Regions(ModelObject region, boolean sharing) {
    this.region = region;
    this.sharing = sharing;
  }

  static void add(Actor actor) {
    if (actor.oneIn(4)
        || !actor.withSome(
            object -> object.region != NONE || object.kind == ObjectKind.COMPACT,
            twin -> actor.push(regionOf(actor, twin)))) {
      actor.push(
          new Twin(
              actor.mutator.compactRegions().create(), ModelObject.special(ObjectKind.COMPACT)));
    }
    Twin source = actor.oneIn(2) ? actor.any() : diamonds(actor);
    Twin region = actor.pop();
    if (actor.oneIn(4)) {
      actor.keep(region);
    }
    new Regions(region.object(), actor.oneIn(2)).add(actor, region.ref(), source);
  }

  /** Saves an object of a region to a file, and loads that into a new region. */
  static void saveAndLoad(Actor actor) {
    actor.withSome(
        object -> object.region != NONE,
        saved -> {
          Regions loaded = new Regions(ModelObject.special(ObjectKind.COMPACT), true);
          actor.keep(new Twin(throughFile(actor, saved.ref()), loaded.copy(saved.object())));
        });
  }

  private static long throughFile(Actor actor, long ref) {
    try {
      Path file = Files.createTempFile("gharial-stress", ".compact");
      try {
        actor.mutator.compactRegions().save(ref, file);
        return actor.mutator.compactRegions().load(file);
      } finally {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Twin regionOf(Actor actor, Twin twin) {
    ModelObject region = twin.object().region;
    return region == NONE
        ? twin
        : new Twin(actor.mutator.compactRegions().regionOf(twin.ref()), region);
  }

  /** A graph with much sharing, and sometimes a cycle. */
  private static Twin diamonds(Actor actor) {
    Twin top = actor.oneIn(2) ? Twin.NULL : actor.any();
    for (int i = actor.below(7); i >= 0; i--) {
      top = Allocations.node(actor, top, top, i);
    }
    if (actor.oneIn(4)) {
      top.write(actor.mutator, 1, top);
    }
    return top;
  }

  private void add(Actor actor, long regionRef, Twin source) {
    Set<ModelObject> objects = outsideRegion(source.object());
    boolean refused = !objects.stream().allMatch(Regions::isCompactable);
    if (!refused && objects.size() > MOST_OBJECTS) {
      return;
    }
    long bytes = refused || sharing ? 0 : unsharedBytes(source.object());
    if (refused || bytes == CYCLE) {
      String reason =
          refusal(() -> addInHeap(actor, regionRef, source), "a region took what it cannot hold");
      require(reason.contains(refused ? "cannot hold" : "cycle"), "a wrong refusal: " + reason);
    } else if (bytes <= MOST_BYTES) {
      actor.keep(new Twin(addInHeap(actor, regionRef, source), copy(source.object())));
    }
  }

  private long addInHeap(Actor actor, long regionRef, Twin source) {
    CompactRegions regions = actor.mutator.compactRegions();
    return sharing
        ? regions.addWithSharing(regionRef, source.ref())
        : regions.add(regionRef, source.ref());
  }

  private static boolean isCompactable(ModelObject object) {
    return switch (object.kind) {
      case CONSTRUCTOR -> true;
      case BYTES -> object.pin == null;
      case ARRAY, SMALL_ARRAY -> object.frozen;
      default -> false;
    };
  }

  private boolean needsCopy(ModelObject object) {
    return object != NONE && object.region != region;
  }

  private Set<ModelObject> outsideRegion(ModelObject root) {
    Set<ModelObject> found = new HashSet<>();
    List<ModelObject> pending = new ArrayList<>();
    pending.add(root);
    while (!pending.isEmpty()) {
      ModelObject object = pending.removeLast();
      if (needsCopy(object) && found.add(object)) {
        Stream.of(object.slots).forEach(pending::add);
      }
    }
    return found;
  }

  /** The size of a copy for each path, up to just over the most that is tried; or CYCLE. */
  private long unsharedBytes(ModelObject object) {
    if (!needsCopy(object)) {
      return 0;
    }
    Long known = unsharedSizes.putIfAbsent(object, CYCLE);
    if (known != null) {
      return known;
    }
    long bytes = object.sizeBytes();
    for (ModelObject child : object.slots) {
      long more = unsharedBytes(child);
      if (more == CYCLE) {
        return CYCLE;
      }
      bytes = Math.min(bytes + more, MOST_BYTES + 1);
    }
    unsharedSizes.put(object, bytes);
    return bytes;
  }

  private ModelObject copy(ModelObject object) {
    if (!needsCopy(object)) {
      return object;
    }
    ModelObject known = sharing ? copies.get(object) : null;
    if (known != null) {
      return known;
    }
    ModelObject copy = object.copyInto(region);
    copies.put(object, copy);
    region.usedBytes += copy.sizeBytes();
    for (int slot = 0; slot < copy.slots.length; slot++) {
      copy.slots[slot] = copy(copy.slots[slot]);
    }
    return copy;
  }
}
