package dev.gharial.runtime.mutator;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.runtime.tracing.Roots;
import java.util.Arrays;
import java.util.function.BiConsumer;

/** All the roots of a heap: those of its mutators, and short vectors that they share. */
public final class RootSet implements Roots {
  public final RootPages pages;
  private final Capability[] capabilities;
  private WordVector[] shared = {};

  public RootSet(RootPages pages, Capability[] capabilities) {
    this.pages = pages;
    this.capabilities = capabilities;
  }

  /** Adds null roots, before the heap is open or as its only running mutator. */
  public WordVector addShared(int count) {
    WordVector roots = new WordVector(pages.blocks);
    for (int i = 0; i < count; i++) {
      roots.push(Refs.NULL);
    }
    shared = Arrays.copyOf(shared, shared.length + 1);
    shared[shared.length - 1] = roots;
    return roots;
  }

  @Override
  public void forEachRoot(SlotVisitor visitor) {
    for (Capability capability : capabilities) {
      capability.roots.forEachRoot(visitor);
    }
    forEachShared(visitor);
  }

  /** Shows the roots that belong to no mutator. */
  public void forEachShared(SlotVisitor visitor) {
    for (WordVector roots : shared) {
      roots.forEachRoot(visitor);
    }
  }

  /** Shows each capability that is held, with its holder. The mutators are stopped. */
  public void forEachMutator(BiConsumer<Capability, Thread> action) {
    for (Capability capability : capabilities) {
      // An owner is set before its holder first runs, and cleared after its roots are dropped.
      Thread owner = capability.owner;
      if (owner != null) {
        action.accept(capability, owner);
      }
    }
  }
}
