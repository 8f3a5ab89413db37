package dev.gharial.runtime.stg;

/** A place in a source. Columns count characters from 1, with tab stops every eight. */
record Position(String file, int line, int column) {
  @Override
  public String toString() {
    return file + ":" + line + ":" + column;
  }
}
