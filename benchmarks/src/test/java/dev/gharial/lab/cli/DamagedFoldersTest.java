package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.FileTrees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A stored file with a wrong field is refused by its name and the field's. */
class DamagedFoldersTest {
  private static final Path RELEASED = Path.of("src/test/resources/released/shard-1");

  @TempDir Path root;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          plan.json          | /workloads/0/name  | absent   | workloads[0].name is missing
          plan.json          | /workloads/0/name  | ""       | name is empty
          plan.json          | /formatVersion     | "1"      | has formatVersion "1"
          plan.json          | /workloads         | []       | workloads is empty
          plan.json          | /axes/0/values     | [null]   | axes[0].values[0] is null
          plan.json          | /axes/0/values     | []       | collector has no values
          plan.json          | /fixedFlags        | "-A1m"   | fixedFlags must be a list
          plan.json          | /repeats           | 1.5      | repeats must be a whole number
          plan.json          | /size              | 10000000000 | size:
          plan.json          | /build             | null     | build is null
          runs/w0-c0-r1.json | /environment/jdk   | absent   | environment.jdk is missing
          runs/w0-c0-r1.json | /result            | null     | result is null
          runs/w0-c0-r1.json | /result/wallMs     | "fast"   | result.wallMs must be a number
          summary.json       | /environment/cores | null     | environment.cores is null
          summary.json       | /runs/0/step       | absent   | runs[0].step is missing
          """)
  void wrongFieldIsNamedAndNothingIsWritten(String name, String field, String value, String fault)
      throws IOException {
    Path shard = root.resolve("shard");
    Files.createDirectories(shard.resolve("runs"));
    for (String file : FileTrees.files(RELEASED)) {
      Files.copy(RELEASED.resolve(file), shard.resolve(file));
    }
    ObjectNode tree = JsonFiles.read(shard.resolve(name), ObjectNode.class);
    JsonPointer pointer = JsonPointer.compile(field);
    ObjectNode holder = (ObjectNode) tree.at(pointer.head());
    if (value.equals("absent")) {
      holder.remove(pointer.last().getMatchingProperty());
    } else {
      holder.set(pointer.last().getMatchingProperty(), new ObjectMapper().readTree(value));
    }
    JsonFiles.write(shard.resolve(name), tree);

    Path out = root.resolve("out");
    Invocation refused =
        name.equals("summary.json")
            ? Invocation.of("compare", shard, RELEASED)
            : Invocation.of("merge --out", out, shard);
    refused.assertFailed(2, fault);
    assertThat(refused.err()).contains(shard.resolve(name).toString());
    assertThat(out).doesNotExist();
  }
}
