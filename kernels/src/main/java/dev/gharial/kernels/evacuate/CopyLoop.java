package dev.gharial.kernels.evacuate;

import dev.gharial.kernels.memory.KernelVariant;
import dev.gharial.kernels.memory.Needs;
import java.util.function.Function;

/** The variants of the copying collector's loop. */
public enum CopyLoop implements KernelVariant {
  GENERAL(Scavenger::new, Needs.NOTHING),
  WAVES(WaveScavenger::new, Needs.NOTHING);

  @SuppressWarnings("ImmutableEnumChecker")
  private final Function<Scavenger.Parts, Scavenger> maker;

  private final Needs needs;

  CopyLoop(Function<Scavenger.Parts, Scavenger> maker, Needs needs) {
    this.maker = maker;
    this.needs = needs;
  }

  @Override
  public Needs needs() {
    return needs;
  }

  /** Makes a scavenger that adds the objects and cards that stay dirty to {@code remembered}. */
  public Scavenger newScavenger(
      Evacuator evacuator, RememberedSet remembered, boolean eagerPromotion) {
    return maker.apply(new Scavenger.Parts(evacuator, remembered, eagerPromotion));
  }
}
