package dev.gharial.runtime.model;

import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/** What a weak pointer names, and what has become of it. */
final class ModelWeak {
  final ModelObject key;
  final ModelObject value;
  ModelObject environment;
  boolean hasFinalizer;

  /** Whether the mutator knows it to be dead. */
  boolean dead;

  /** How often a finalizer has run, and found its environment whole. */
  final AtomicInteger runs = new AtomicInteger();

  ModelWeak(ModelObject key, ModelObject value) {
    this.key = key;
    this.value = value;
  }

  /** A static key never dies, and one in a region dies with the region. */
  boolean isKeyIn(Set<ModelObject> live) {
    return key.isStatic() || live.contains(key.region == null ? key : key.region);
  }
}
