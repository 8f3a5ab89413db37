package dev.gharial.lab.cache;

/** What an address holds. */
public enum Region {
  OBJECT("objects", "objects"),
  BITMAP("marks", "the bitmap"),
  /** Block descriptors, snapshot cursors, the space table and info tables. */
  TABLE("descriptors", "descriptors and info tables"),
  STACK("mark stack", "the stack");

  private final String key;
  private final String label;

  Region(String key, String label) {
    this.key = key;
    this.label = label;
  }

  String key() {
    return key;
  }

  public String label() {
    return label;
  }
}
