package dev.gharial.runtime.stg;

import java.util.List;
import java.util.Set;

/**
 * The tokens as the layout rule shows them. The items of a block start in one column, and a line
 * that starts further right goes on with the item above. Braces and semicolons may be written
 * instead.
 *
 * <ul>
 *   <li>The file is a block, and {@code of}, {@code do}, {@code let} and {@code where} each open
 *       one. A block has at least one item.
 *   <li>A line that starts further left ends the block. So does a token that cannot go on with the
 *       item, such as the bracket in {@code (case x of y -> y)}.
 *   <li>A line that starts with {@code then}, {@code else}, {@code of}, {@code in}, a comma or a
 *       closing bracket never starts an item.
 *   <li>A semicolon separates items of the innermost block. Inside braces, columns mean nothing.
 *   <li>In a {@code do}, a pattern and its {@code <-} are on one line.
 * </ul>
 */
final class Layout {
  /** These may start a line in the column of the item that they belong to. */
  private static final Set<String> CONTINUATIONS =
      Set.of("then", "else", "in", "of", ")", "]", ",", "}");

  private final List<Token> tokens;
  private int next;
  private int indent;
  private int itemStart = -1;

  Layout(List<Token> tokens) {
    this.tokens = tokens;
  }

  Token peek() {
    Token token = tokens.get(next);
    boolean outside = token.startsLine() && token.at().column() <= indent && next != itemStart;
    return outside && token.kind() != Token.Kind.END && !isContinuation(token)
        ? new Token(Token.Kind.END, "a line that is not indented further", 0, token.at(), true)
        : token;
  }

  /** The token this far after the next, whatever the layout. */
  Token ahead(int distance) {
    return tokens.get(Math.min(next + distance, tokens.size() - 1));
  }

  private static boolean isContinuation(Token token) {
    return token.kind() == Token.Kind.RESERVED && CONTINUATIONS.contains(token.text());
  }

  boolean atOperator(String operator) {
    return peek().kind() == Token.Kind.OPERATOR && peek().text().equals(operator);
  }

  Token take() {
    Token token = peek();
    next += token.kind() == Token.Kind.END ? 0 : 1;
    return token;
  }

  boolean takeIf(String reserved) {
    boolean present = peek().is(reserved);
    next += present ? 1 : 0;
    return present;
  }

  void expect(String reserved) {
    if (!takeIf(reserved)) {
      throw unexpected("'" + reserved + "'");
    }
  }

  Token expect(Token.Kind kind, String wanted) {
    if (peek().kind() != kind) {
      throw unexpected(wanted);
    }
    return take();
  }

  CompileException unexpected(String wanted) {
    return new CompileException(
        peek().at(), "expected " + wanted + ", but found " + peek().described());
  }

  /** Reads a block, calling {@code item} for each of its items, of which there is at least one. */
  void block(Runnable item) {
    int outerIndent = indent;
    int outerStart = itemStart;
    boolean braces = takeIf("{");
    if (braces || peek().kind() != Token.Kind.END) {
      indent = braces ? 0 : peek().at().column();
      itemStart = next;
    }
    item.run();
    while (nextItem()) {
      item.run();
    }
    if (braces) {
      expect("}");
    }
    indent = outerIndent;
    itemStart = outerStart;
  }

  private boolean nextItem() {
    boolean separated = false;
    while (takeIf(";")) {
      separated = true;
    }
    Token token = tokens.get(next);
    boolean aligned = token.startsLine() && token.at().column() == indent;
    boolean inside = !token.startsLine() || token.at().column() >= indent;
    if (token.kind() == Token.Kind.END
        || isContinuation(token)
        || token.is("where")
        || !(aligned || (separated && inside))) {
      return false;
    }
    itemStart = next;
    return true;
  }
}
