package dev.gharial.lab.cache;

/** What an address holds. */
public enum Region {
  OBJECT("objects"),
  BITMAP("the bitmap"),
  /** Block descriptors, snapshot cursors, the space table and info tables. */
  TABLE("descriptors and info tables"),
  STACK("the stack");

  private final String label;

  Region(String label) {
    this.label = label;
  }

  public String label() {
    return label;
  }
}
