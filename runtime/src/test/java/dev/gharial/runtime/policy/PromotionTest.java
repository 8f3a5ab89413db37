package dev.gharial.runtime.policy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.options.Aging;
import org.junit.jupiter.api.Test;

/** Aging and pretenuring. */
class PromotionTest {
  private static final long NURSERY = 1600;

  private static AgingPolicy afterAging(Aging mode, long aged, long survived) {
    AgingPolicy policy = new AgingPolicy(mode);
    policy.record(0, aged, NURSERY);
    policy.record(survived, aged, NURSERY);
    return policy;
  }

  @Test
  void agingStopsOnlyIfMuchWasAgedAndMostOfItSurvived() {
    assertThat(afterAging(Aging.AUTO, 1000, 601).shouldAge()).isFalse();
    assertThat(afterAging(Aging.AUTO, 1000, 600).shouldAge()).isTrue();
    assertThat(afterAging(Aging.AUTO, 100, 100).shouldAge()).isTrue();
    assertThat(afterAging(Aging.ON, 1000, 1000).shouldAge()).isTrue();
    assertThat(afterAging(Aging.OFF, 1000, 0).shouldAge()).isFalse();
  }

  @Test
  void agingIsTriedAgainAfterThirtyTwoCollections() {
    AgingPolicy policy = afterAging(Aging.AUTO, 1000, 1000);
    for (int i = 0; i < 32; i++) {
      assertThat(policy.shouldAge()).isFalse();
      policy.record(0, 0, NURSERY);
    }
    assertThat(policy.shouldAge()).isTrue();
  }

  private static Pretenuring afterPromoting(boolean enabled, long promoted, long filled) {
    Pretenuring policy = new Pretenuring(enabled);
    policy.afterCollection(promoted, filled, NURSERY);
    return policy;
  }

  @Test
  void pretenuringBeginsWhenMostOfAFullNurseryIsPromoted() {
    assertThat(afterPromoting(true, 1200, NURSERY).isOn()).isTrue();
    assertThat(afterPromoting(true, 1199, NURSERY).isOn()).isFalse();
    assertThat(afterPromoting(true, 800, 800).isOn()).isFalse();
    assertThat(afterPromoting(false, NURSERY, NURSERY).isOn()).isFalse();
  }

  @Test
  void pretenuringTakesLongerArraysForThirtyTwoCollections() {
    Pretenuring policy = afterPromoting(true, NURSERY, NURSERY);
    assertThat(policy.takes(255)).isFalse();
    for (int i = 0; i < 32; i++) {
      assertThat(policy.takes(256)).isTrue();
      policy.afterCollection(0, 0, NURSERY);
    }
    assertThat(policy.takes(256)).isFalse();
  }
}
