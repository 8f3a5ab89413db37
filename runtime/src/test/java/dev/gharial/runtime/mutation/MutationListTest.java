package dev.gharial.runtime.mutation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keeps {@code runtime/mutations} in step with the sources, without running a mutant. */
class MutationListTest {
  /** A call that runs a barrier, or that reports a reference to one of the collectors. */
  private static final Pattern BARRIER =
      Pattern.compile(
          "\\b(barrier(\\(\\w*\\))?\\s*\\.(write|compareAndExchange)|fields\\s*\\.(set|take)"
              + "|updates\\s*\\.(record|recorder|flush)|(candidateSlots|candidates)\\s*\\.(note|defer))\\("
              + "|\\.(beforeRetyping|beforeWritingStack|beforeDropping|afterUntracedRead"
              + "|remember(Object|Card|Slot)|scanOnce|flushAll)\\(");

  private static Checkout checkout;
  private static List<Mutation> mutations;

  @BeforeAll
  static void read() throws IOException {
    checkout = new Checkout(Path.of(".."));
    mutations = checkout.mutations();
  }

  @Test
  void everyOldTextOccursExactlyOnce() throws IOException {
    for (Mutation mutation : mutations) {
      String source = Files.readString(checkout.sourceOf(mutation));
      assertThatCode(() -> mutation.apply(source)).as(mutation.name()).doesNotThrowAnyException();
    }
  }

  @Test
  void everyNamedTestExists() throws IOException {
    List<String> missing = new ArrayList<>();
    for (Mutation mutation : mutations) {
      for (String test : mutation.tests()) {
        String declaration = "\n  void " + test.substring(test.indexOf('#') + 1) + "(";
        if (!Files.readString(checkout.sourceOfTest(test)).contains(declaration)) {
          missing.add(mutation.name() + " names " + test);
        }
      }
    }
    assertThat(missing).isEmpty();
  }

  @Test
  void namesAreDistinctAndEveryCorrectionHasAMutationWithATest() {
    assertThat(mutations).map(Mutation::name).doesNotHaveDuplicates();
    for (int number = 1; number <= 15; number++) {
      String prefix = "correction-" + number + "/";
      assertThat(mutations)
          .as(prefix)
          .anyMatch(each -> each.name().startsWith(prefix) && !each.isRedundant());
    }
  }

  @Test
  void everyCallOfABarrierIsInSomeOldText() throws IOException {
    List<String> covered = new ArrayList<>();
    List<String> uncovered = new ArrayList<>();
    for (Path file : checkout.sources()) {
      String source = Files.readString(file);
      List<MatchResult> removed =
          mutations.stream()
              .filter(mutation -> checkout.sourceOf(mutation).equals(file))
              .flatMap(mutation -> mutation.hunks().stream())
              .map(hunk -> hunk.locate(source))
              .toList();
      for (MatchResult call : BARRIER.matcher(source).results().toList()) {
        boolean listed =
            removed.stream().anyMatch(old -> old.start() < call.end() && call.end() <= old.end());
        long line = source.substring(0, call.end()).lines().count();
        (listed ? covered : uncovered).add(file.getFileName() + ":" + line);
      }
    }
    assertThat(uncovered).as("calls with no entry in runtime/mutations").isEmpty();
    assertThat(covered).hasSizeGreaterThan(50);
  }

  @Test
  void pomOfTheScriptNamesTheCurrentParent() throws IOException {
    assertThat(parentVersion("mutations/pom.xml")).isEqualTo(parentVersion("pom.xml"));
  }

  private static String parentVersion(String pom) throws IOException {
    return Files.readString(Path.of(pom)).split("</?version>")[1];
  }

  @Test
  void oldTextMayBeLaidOutInAnyWayButMustOccurOnce() {
    Mutation mutation =
        MutationList.parse("name a\nremoves b\nfile c\ntest D#e\n- f(g, h).i();\n+ j();\n")
            .getFirst();
    assertThat(mutation.apply("{ f(\n  g,\n  h)\n  .i(); }")).isEqualTo("{ j(); }");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> mutation.apply("f(g, k).i();"))
        .withMessageContaining("occurs 0 times");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> mutation.apply("f(g, h).i(); f(g, h).i();"))
        .withMessageContaining("occurs 2 times");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "- x\n+",
        "test D#e\nbecause f\n- x\n+",
        "test D#e\n- x",
        "test D#e\n+ y",
        "tests D#e\n- x\n+"
      })
  void incompleteEntryIsRefused(String rest) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> MutationList.parse("name a\nremoves b\nfile c\n" + rest));
  }
}
