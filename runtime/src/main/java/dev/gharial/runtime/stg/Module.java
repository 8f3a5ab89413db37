package dev.gharial.runtime.stg;

import java.util.List;

/** The declarations of a source. */
record Module(List<Constructor> constructors, List<Expr.Binding> bindings) {
  /** A constructor of a {@code data} declaration, and its place among those of its type. */
  record Constructor(Position at, String name, int fields, int number) {}
}
