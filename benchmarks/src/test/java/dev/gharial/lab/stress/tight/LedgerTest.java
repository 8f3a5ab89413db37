package dev.gharial.lab.stress.tight;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LedgerTest {
  @Test
  void callSeesWhatWasLiveDuringItAndNothingEarlier() {
    Ledger ledger = new Ledger(2);
    ledger.charge(900);
    ledger.release(800);
    ledger.beginCall(0);
    ledger.charge(400);
    ledger.release(300);
    ledger.beginCall(1);

    assertThat(ledger.mostDuringCall(0)).isEqualTo(500);
    assertThat(ledger.mostDuringCall(1)).isEqualTo(200);
  }
}
