package dev.gharial.runtime;

/** Shows objects, and why they are alive. */
public final class Inspector {
  Inspector(ReferenceCheck access, Heap heap) {}
}
