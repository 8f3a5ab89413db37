package dev.gharial.lab.stress.tight;

/**
 * Charges the pages of a table of handles or stable pointers. One entry can keep a page, so as many
 * count as the table has ever needed.
 */
final class HandlePages {
  private static final int PAGE_SLOTS = 4096;

  private final Ledger ledger;
  private int slots;
  private int used;

  HandlePages(Ledger ledger) {
    this.ledger = ledger;
  }

  synchronized void claim() {
    if (++used > slots) {
      slots += PAGE_SLOTS;
      ledger.chargeShared(Allowance.large(Holding.sizeOfArray(PAGE_SLOTS)));
    }
  }

  synchronized void free() {
    used--;
  }
}
