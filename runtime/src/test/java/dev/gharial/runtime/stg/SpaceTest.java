package dev.gharial.runtime.stg;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Frames and closures keep only what their code still uses. */
class SpaceTest {
  /** The list takes 40 bytes for each element. */
  private static final long LIST_BYTES = 40 * 20_000;

  private static long liveBytes(String statements) {
    String program =
        """
        list _ = let xs = [1 .. 20000] in length xs `seq` xs
        table = list ()
        measure _ = do { n <- liveBytes (); print n }
        main = do { %s; () }
        """;
    return Long.parseLong(Scripts.transcript(program.formatted(statements), "-DS").strip());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "xs <- list (); length xs; measure ()",
        "xs <- list (); if null xs then length xs else do { measure (); 0 }",
        "xs <- list (); case xs of { x : rest -> do { measure (); x } }",
        "(\\xs -> do { length xs; measure (); 0 }) (list ())",
        "xs <- list (); n <- length xs; let { f y = y + n }; measure (); f 1",
        "xs <- list (); let { n = length xs }; n; measure (); n + 1",
        "xs <- list (); let { n = do { length xs; measure (); 1 } }; n + n",
        "xs <- list (); let { same = xs }; length same; xs <- 1; measure (); xs",
        "length table; measure ()"
      })
  void deadListIsNotKept(String statements) {
    assertThat(liveBytes(statements)).isLessThan(LIST_BYTES / 10);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "xs <- list (); measure (); length xs",
        "xs <- list (); let { f _ = length xs }; measure (); f ()",
        "length table; measure (); length table"
      })
  void listThatIsStillNeededIsKept(String statements) {
    assertThat(liveBytes(statements)).isGreaterThan(LIST_BYTES * 9 / 10);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mapM_ probe xs",
        "forM_ xs probe",
        "sum (map probe xs)",
        "maximum (map probe xs)",
        "last (filter (\\x -> probe x > 0) xs)",
        "all (> 0) (zipWith (+) (map probe xs) [1 ..])",
        "length (concatMap (\\x -> probe x `seq` [x]) xs)",
        "elem 0 (takeWhile (> 0) (map probe xs))",
        "dropWhile (\\x -> probe x > 0) xs",
        "filter (\\x -> probe x > 0) xs !! 49999"
      })
  void streamIsConsumedInConstantSpace(String consumer) {
    String program =
        """
        probe x = do { when (x == 50000) (do { n <- liveBytes (); print n }); x }
        main = let xs = [1 .. 50000] in %s
        """;
    String printed = Scripts.transcript(program.formatted(consumer), "-K64k");
    assertThat(Long.parseLong(printed.strip())).isLessThan(100_000);
  }

  @Test
  void tailCallsTakeNoStack() {
    String program =
        """
        ping n = if n == 0 then 0 else do { m <- n - 1; m `seq` pong $ m }
        pong n = case n of { 0 -> 1; _ -> let m = n - 1 in ping m }
        deep n = if n == 0 then 0 else 1 + deep (n - 1)
        main = print (ping 100001, try (\\_ -> deep 100001))
        """;
    assertThat(Scripts.transcript(program, "-K64k")).isEqualTo("(1,Left StackOverflow)\n");
  }
}
