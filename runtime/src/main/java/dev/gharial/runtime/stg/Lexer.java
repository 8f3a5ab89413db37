package dev.gharial.runtime.stg;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntPredicate;

/**
 * Splits a source into tokens.
 *
 * <ul>
 *   <li>A comment runs from {@code --} to the end of the line, or is in Haskell's nesting brackets.
 *       A first line that starts with {@code #!} is one too.
 *   <li>A variable starts with {@code _} or a letter that is not upper case, and a constructor with
 *       one that is. Letters, digits, {@code _} and {@code '} follow, and then any number of {@code
 *       #}.
 *   <li>An operator is made of {@code !$%&*+.<=>?@\^|-~:#} and {@code /}, and does not start with
 *       {@code --}.
 *   <li>A number is written as {@code 42}, {@code 1_000} or {@code 0xff}, and a final {@code #} is
 *       ignored. Hexadecimal gives all 64 bits, so {@code 0x8000000000000000} is the least number.
 *   <li>A character is in single quotes, and a string in double quotes on one line. The escapes are
 *       {@code \n \t \r \\ \' \"} and a decimal code point such as {@code \955}.
 *   <li>{@code case data do else if in let of then where _ = \ -> <- | ..} are reserved.
 *   <li>{@code class deriving import instance module newtype ::} are refused.
 * </ul>
 *
 * <p>A file is UTF-8 or UTF-16, with or without a byte-order mark, and its lines end in LF, CRLF or
 * CR. Columns count characters from 1, with a tab stop every eight.
 */
final class Lexer {
  private static final int TAB_STOP = 8;
  private static final String SYMBOLS = "!$%&*+./<=>?@\\^|-~:#";
  private static final String PUNCTUATION = "()[]{},;`";
  private static final Set<String> RESERVED =
      Set.of(
          "data", "let", "in", "case", "of", "if", "then", "else", "do", "where", "_", "=", "\\",
          "->", "<-", "|", "..");

  private final Source source;
  private final String text;
  private final List<Token> tokens = new ArrayList<>();
  private int next;
  private int line = 1;
  private int column = 1;
  private int lastLine;

  private Lexer(Source source) {
    this.source = source;
    text = source.text;
  }

  static List<Token> tokens(Source source) {
    Lexer lexer = new Lexer(source);
    for (lexer.skipSpace(); lexer.peek() >= 0; lexer.skipSpace()) {
      lexer.readToken();
    }
    lexer.add(Token.Kind.END, "the end of the file", 0, lexer.here());
    return lexer.tokens;
  }

  private Position here() {
    return new Position(source.name, line, column);
  }

  private int peek() {
    return next < text.length() ? text.codePointAt(next) : -1;
  }

  private int take() {
    int character = peek();
    next += Character.charCount(character);
    line += character == '\n' ? 1 : 0;
    column =
        character == '\n'
            ? 1
            : character == '\t' ? (column - 1) / TAB_STOP * TAB_STOP + TAB_STOP + 1 : column + 1;
    return character;
  }

  private String takeWhile(IntPredicate test) {
    int start = next;
    while (peek() >= 0 && test.test(peek())) {
      take();
    }
    return text.substring(start, next);
  }

  private void add(Token.Kind kind, String word, long number, Position at) {
    tokens.add(new Token(kind, word, number, at, at.line() != lastLine));
    lastLine = line;
  }

  private void skipSpace() {
    while (true) {
      takeWhile(c -> Character.isWhitespace(c) || Character.isSpaceChar(c));
      if (text.startsWith("--", next) || (next == 0 && text.startsWith("#!"))) {
        takeWhile(c -> c != '\n');
      } else if (text.startsWith("{-", next)) {
        skipComment();
      } else {
        return;
      }
    }
  }

  private void skipComment() {
    Position start = here();
    int depth = 0;
    do {
      if (peek() < 0) {
        throw new CompileException(start, "this comment has no closing -}");
      }
      int change = text.startsWith("{-", next) ? 1 : text.startsWith("-}", next) ? -1 : 0;
      depth += change;
      take();
      if (change != 0) {
        take();
      }
    } while (depth > 0);
  }

  private void readToken() {
    Position at = here();
    int first = peek();
    if (first >= '0' && first <= '9') {
      readNumber(at);
    } else if (Character.isLetter(first) || first == '_') {
      String word = takeWhile(Lexer::continuesName) + takeWhile(c -> c == '#');
      addWord(
          Character.isUpperCase(first) ? Token.Kind.CONSTRUCTOR : Token.Kind.VARIABLE, word, at);
    } else if (SYMBOLS.indexOf(first) >= 0) {
      addWord(Token.Kind.OPERATOR, takeWhile(c -> SYMBOLS.indexOf(c) >= 0), at);
    } else if (PUNCTUATION.indexOf(first) >= 0) {
      add(Token.Kind.RESERVED, Character.toString(take()), 0, at);
    } else if (first == '"') {
      add(Token.Kind.STRING, readQuoted(at), 0, at);
    } else if (first == '\'') {
      String character = readQuoted(at);
      if (character.codePointCount(0, character.length()) != 1) {
        throw new CompileException(
            at, "single quotes hold one character; a string has double ones");
      }
      add(Token.Kind.NUMBER, "character", character.codePointAt(0), at);
    } else {
      throw new CompileException(
          at, String.format(Locale.ROOT, "the character U+%04X cannot stand here", first));
    }
  }

  private static boolean continuesName(int character) {
    return Character.isLetterOrDigit(character) || character == '_' || character == '\'';
  }

  private void addWord(Token.Kind kind, String word, Position at) {
    // Haskell's words for what the language lacks would otherwise be misread as names.
    String lacking =
        switch (word) {
          case "::", "newtype" -> "types";
          case "deriving", "class", "instance" -> "classes";
          case "import", "module" -> "modules";
          default -> "";
        };
    if (!lacking.isEmpty()) {
      throw new CompileException(
          at, "the language has no " + lacking + ", so it has no '" + word + "'");
    }
    add(RESERVED.contains(word) ? Token.Kind.RESERVED : kind, word, 0, at);
  }

  private void readNumber(Position at) {
    String word = takeWhile(c -> Character.isLetterOrDigit(c) || c == '_');
    takeWhile(c -> c == '#');
    if (peek() == '.' && next + 1 < text.length() && Character.isDigit(text.charAt(next + 1))) {
      throw new CompileException(at, "there are only whole numbers");
    }
    String digits = word.replace("_", "");
    try {
      boolean hex = digits.startsWith("0x");
      add(
          Token.Kind.NUMBER,
          word,
          hex ? Long.parseUnsignedLong(digits.substring(2), 16) : Long.parseLong(digits),
          at);
    } catch (NumberFormatException e) {
      throw new CompileException(at, "this is not a number that fits in 64 bits");
    }
  }

  private String readQuoted(Position at) {
    int quote = take();
    StringBuilder content = new StringBuilder();
    while (peek() != quote) {
      if (peek() < 0 || peek() == '\n') {
        throw new CompileException(
            at, "this quotation has no closing " + (char) quote + " on its line");
      }
      Position escape = here();
      int character = take();
      content.appendCodePoint(character == '\\' ? readEscape(escape) : character);
    }
    take();
    return content.toString();
  }

  private int readEscape(Position at) {
    String digits = takeWhile(c -> c >= '0' && c <= '9');
    if (!digits.isEmpty()
        && digits.length() <= 7
        && Integer.parseInt(digits) <= Character.MAX_CODE_POINT) {
      return Integer.parseInt(digits);
    }
    int which = digits.isEmpty() ? "ntr\\'\"".indexOf(peek()) : -1;
    if (which < 0) {
      throw new CompileException(
          at, "an escape is \\n, \\t, \\r, \\\\, \\', \\\" or a decimal code point");
    }
    take();
    return "\n\t\r\\'\"".charAt(which);
  }
}
