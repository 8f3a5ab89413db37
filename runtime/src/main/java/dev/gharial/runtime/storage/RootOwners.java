package dev.gharial.runtime.storage;

import dev.gharial.kernels.layout.SlotVisitor;

/** Tells a heap's roots apart by who holds them. The mutators are stopped. */
public final class RootOwners {
  private RootOwners() {}

  /** Receives the root stack of a mutator. */
  public interface MutatorVisitor {
    void visit(Capability capability, Thread owner);
  }

  public static void forEachMutator(Storage storage, MutatorVisitor visitor) {
    for (Capability capability : storage.capabilities) {
      // An owner is set before its holder first runs, and cleared after its roots are dropped.
      Thread owner = capability.owner;
      if (owner != null) {
        visitor.visit(capability, owner);
      }
    }
  }

  /** Shows the roots that belong to no mutator. */
  public static void forEachShared(Storage storage, SlotVisitor visitor) {
    storage.forEachRoot(
        (first, end) -> {
          for (Capability capability : storage.capabilities) {
            if (capability.roots.linkSlot() == first) {
              return;
            }
          }
          visitor.visit(first, end);
        });
  }
}
