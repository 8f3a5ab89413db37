package dev.gharial.runtime.stg;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.stg.Scripts.Script;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the programs in this package's resources, each named for the behaviour that it shows. */
@Timeout(20)
class LanguageTest {
  static List<Named<Script>> scripts() throws IOException {
    List<Named<Script>> scripts = new ArrayList<>();
    for (String file : List.of("constructs", "layout", "prelude", "compile-errors", "run-errors")) {
      List<Named<Script>> some = Scripts.read(file + ".txt");
      assertThat(some).as(file).isNotEmpty();
      scripts.addAll(some);
    }
    return scripts;
  }

  @ParameterizedTest
  @MethodSource("scripts")
  void programGivesItsTranscript(Script script) {
    assertThat(Scripts.transcript(script.source(), Scripts.CHECKED))
        .as(script.source())
        .isEqualTo(script.expected());
  }

  @Test
  void everyFunctionOfThePreludeIsTried() throws IOException {
    Set<String> tried =
        Scripts.read("prelude.txt").stream()
            .flatMap(script -> Lexer.tokens(Source.of("t", script.getPayload().source())).stream())
            .map(Token::text)
            .collect(Collectors.toSet());
    assertThat(Parser.parse(Compiler.preludeSource()).bindings())
        .extracting(Expr.Binding::name)
        .filteredOn(name -> !tried.contains(name))
        .isEmpty();
  }
}
