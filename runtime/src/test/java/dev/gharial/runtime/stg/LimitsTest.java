package dev.gharial.runtime.stg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Deep and long programs run, or are refused, quickly. A quadratic compiler would time out. */
@Timeout(60)
class LimitsTest {
  private static final String TOO_DEEP = "expressions may nest 500 deep at most\n";

  private static String each(int count, IntFunction<String> part) {
    return IntStream.range(0, count).mapToObj(part).collect(Collectors.joining());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          (                       | )
          id (                    | )
          Just (                  | )
          [                       | ]
          [1 ..                   | ]
          (1,                     | )
          (+                      | )
          \\x ->                  | ''
          let a = 1 in            | ''
          let a =                 | in a
          case 1 of _ ->          | ''
          case                    | of a -> a
          if False then 1 else    | ''
          if True then            | else 1
          do { 1;                 | }
          do { let { a =          | }; a }
          a where a =             | ''
          -                       | ''
          1 :                     | ''
          id $                    | ''
          ''                      | + 1
          ''                      | `const` 1
          """)
  void everyFormNestsUpToTheLimit(String before, String after) {
    IntFunction<String> nested =
        depth ->
            "main = do { x; print 7 }\nx = "
                + (before + " ").repeat(depth)
                + "1"
                + (" " + after).repeat(depth);
    assertThat(Scripts.transcript(nested.apply(499).replace("{ x;", "{ const 1 x;")))
        .isEqualTo("7\n");
    for (int depth : new int[] {501, 5000}) {
      assertThat(Scripts.transcript(nested.apply(depth)))
          .startsWith("refused: t.stg:2:")
          .endsWith(TOO_DEEP);
    }
  }

  @Test
  void chainsInsideChainsCountTogether() {
    String chain = " `const` 1".repeat(240) + ")";
    assertThat(Scripts.transcript("main = " + "(".repeat(240) + "1" + chain.repeat(240)))
        .endsWith(TOO_DEEP);
  }

  static List<Arguments> longPrograms() {
    return List.of(
        argumentSet(
            "binds",
            "main = do\n a0<-0\n"
                + each(55_000, i -> " a" + (i + 1) + "<-a" + i + "+1\n")
                + " print a55000",
            "55000"),
        argumentSet("calls", "main = do\n a<-0\n" + " a<-id a\n".repeat(20_000) + " print a", "0"),
        argumentSet("list", "main = print (length [" + "1,".repeat(100_000) + "1])", "100001"),
        argumentSet("string", "main = print (length \"" + "a".repeat(1_048_000) + "\")", "1048000"),
        argumentSet(
            "comments", "{-".repeat(260_000) + "-}".repeat(260_000) + "\nmain = print 1", "1"),
        argumentSet(
            "functions",
            each(50_000, i -> "f" + i + " x=f" + (i + 1) + " x\n")
                + "f50000 x=x\nmain=print (f0 1)",
            "1"),
        argumentSet(
            "top-level aliases",
            each(70_000, i -> "a" + i + "=a" + (i + 1) + "\n") + "a70000=1\nmain=print a0",
            "1"),
        argumentSet(
            "one let of aliases",
            "main = let\n"
                + each(68_000, i -> " a" + i + "=a" + (i + 1) + "\n")
                + " a68000=1 in print a0",
            "1"),
        argumentSet(
            "one let of thunks",
            "main = let\n"
                + each(55_000, i -> " a" + i + "=id a" + (i + 1) + "\n")
                + " a55000=1 in print a0",
            "1"),
        argumentSet(
            "alternatives",
            "f x = case x of\n"
                + each(70_000, i -> " " + i + "->" + i + "\n")
                + "main = print (f 69999)",
            "69999"),
        argumentSet(
            "long inside deep lets",
            "main = print (length x)\nf = 1\nx = "
                + "let a = ".repeat(490)
                + "["
                + "f,".repeat(100_000)
                + "f]"
                + " in a".repeat(490),
            "100001"),
        argumentSet(
            "one recursive let",
            "main = let\n"
                + each(50_000, i -> " a" + i + "=1:a" + (i + 1) + "\n")
                + " a50000=a0 in 1",
            "refused: t.stg:2:2: these recursive bindings take more than 32 KiB; split them"),
        argumentSet(
            "many variables for a long time",
            wide(1900, " id 1\n".repeat(10_000)),
            "refused: t.stg:1:8: the program is too large: too much stays in use for too long; split this"),
        argumentSet(
            "constructors",
            "data T = T\n" + each(100_000, i -> " |C" + i + "\n"),
            "refused: t.stg:10001:3: a program may have 10000 constructors at most"));
  }

  @ParameterizedTest(name = "{argumentSetName}")
  @MethodSource("longPrograms")
  void longProgramRunsOrIsRefused(String source, String transcript) {
    assertThat(Scripts.transcript(source)).isEqualTo(transcript + "\n");
  }

  /** Keeps this many variables in one frame across some statements. */
  private static String wide(int count, String statements) {
    return "main = do\n"
        + each(count, i -> " a" + i + "<-id (Just " + i + ")\n")
        + statements
        + (" xs <- [" + each(count, i -> "a" + i + ",") + "Nothing]\n")
        + " print (sum (map (fromMaybe 0) xs))";
  }

  @Test
  void frameMayBeLargerThanAStackChunk() {
    assertThat(Scripts.transcript(wide(1990, " performGC ()\n"), "-A32k", "-DS", "-kc4k"))
        .isEqualTo(1990 * 1989 / 2 + "\n");
    assertThat(Scripts.transcript(wide(2001, "")))
        .endsWith("more than 2000 variables and definitions at once; split it\n");
  }

  private static void assertLimit(int most, IntFunction<String> program, String cause) {
    assertThat(Scripts.transcript(program.apply(most), Scripts.CHECKED)).isEqualTo(most + "\n");
    assertThat(Scripts.transcript(program.apply(most + 1))).startsWith("refused").contains(cause);
  }

  @Test
  void functionMayHave32Parameters() {
    assertLimit(
        32,
        n ->
            "f"
                + each(n, i -> " a" + i)
                + " = 0"
                + each(n, i -> " + a" + i)
                + "\nmain = print (f"
                + " 1".repeat(n)
                + ")",
        "32 arguments at most");
  }

  @Test
  void constructorMayHave250Fields() {
    assertLimit(
        250,
        n ->
            "main = do { t <- (1"
                + ",1".repeat(n - 1)
                + "); performGC (); print (sum (fieldsOf# t)) }",
        "250 fields at most");
  }

  @Test
  void closureMayHave250FreeVariables() {
    assertLimit(
        250,
        n ->
            "main = do\n"
                + each(n, i -> " a" + i + " <- id 1\n")
                + " let t = 0"
                + each(n, i -> " + a" + i)
                + "\n performGC ()\n print t",
        "250 free variables at most");
  }
}
