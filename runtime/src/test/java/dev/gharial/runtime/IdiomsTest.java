package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Programs in Haskell's everyday styles print what GHC's do, within the limits that those need. */
class IdiomsTest {
  private static final Path FOLDER = Path.of("src/test/resources/dev/gharial/runtime/idioms");

  @ParameterizedTest
  @CsvSource({
    "bracket-nest, --nonmoving-gc",
    "restart-handler, --copying-gc",
    "resume-loop, --nonmoving-gc -N2",
    "shared-tail, --copying-gc -N2",
    "stream-folds, --nonmoving-gc"
  })
  void programPrintsWhatItsTwinDid(String name, String flags) throws IOException {
    StringBuilder out = new StringBuilder();
    try (Heap heap = MachineFixture.open("-M16m -K256k " + flags)) {
      StgProgram.compile(FOLDER.resolve(name + ".stg")).run(heap, out, out);
    }
    assertThat(out).hasToString(Files.readString(FOLDER.resolve(name + ".expected")));
  }
}
