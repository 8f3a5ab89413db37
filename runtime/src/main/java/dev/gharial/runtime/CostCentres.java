package dev.gharial.runtime;

/** Labels what one mutator allocates, for the heap profile of {@code -hc}. */
public final class CostCentres {
  CostCentres(ReferenceCheck access, Heap heap) {}
}
