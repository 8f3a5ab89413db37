package dev.gharial.lab.model;

import static dev.gharial.lab.model.MismatchException.require;
import static dev.gharial.lab.model.ModelObject.NONE;

import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/** What a weak pointer names, and what has become of it. */
final class ModelWeak {
  final ModelObject key;
  final ModelObject value;
  ModelObject environment = NONE;
  boolean hasFinalizer;

  /** Whether the mutator knows it to be dead. */
  boolean dead;

  /** How often a finalizer has run, and found its environment whole. */
  final AtomicInteger runs = new AtomicInteger();

  /** Whether a finalizer has found that it was not. */
  volatile boolean foundDamage;

  ModelWeak(ModelObject key, ModelObject value) {
    this.key = key;
    this.value = value;
  }

  void requireRuns(int expected, String when) {
    require(!foundDamage, "a finalizer's environment was damaged");
    int found = runs.get();
    if (found != expected) {
      throw new MismatchException("a finalizer had run " + found + " times " + when);
    }
  }

  /** A static key never dies, and one in a region dies with the region. */
  boolean isKeyIn(Set<ModelObject> live) {
    return key.isStatic() || live.contains(key.region == NONE ? key : key.region);
  }
}
