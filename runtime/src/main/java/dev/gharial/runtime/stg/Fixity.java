package dev.gharial.runtime.stg;

/** How an operator groups. The table is Haskell's, and goes by the name, whoever defines it. */
record Fixity(int precedence, Grouping grouping) {
  enum Grouping {
    LEFT,
    RIGHT,
    NONE
  }

  static final int NEGATION = 6;

  static Fixity of(String operator) {
    return switch (operator.replace("#", "")) {
      case "$", "$!", "seq", "par", "pseq" -> new Fixity(0, Grouping.RIGHT);
      case "||" -> new Fixity(2, Grouping.RIGHT);
      case "&&" -> new Fixity(3, Grouping.RIGHT);
      case "==", "/=", "<", "<=", ">", ">=", "elem" -> new Fixity(4, Grouping.NONE);
      case ":", "++" -> new Fixity(5, Grouping.RIGHT);
      case ".|." -> new Fixity(5, Grouping.LEFT);
      case "+", "-", "xor" -> new Fixity(NEGATION, Grouping.LEFT);
      case "*", "quot", "rem", "div", "mod", ".&." -> new Fixity(7, Grouping.LEFT);
      case "shiftL", "shiftR" -> new Fixity(8, Grouping.LEFT);
      case "^" -> new Fixity(8, Grouping.RIGHT);
      case "." -> new Fixity(9, Grouping.RIGHT);
      default -> new Fixity(9, Grouping.LEFT);
    };
  }
}
