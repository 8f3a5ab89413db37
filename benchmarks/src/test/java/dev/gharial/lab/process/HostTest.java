package dev.gharial.lab.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HostTest {
  @TempDir private Path repository;

  @Test
  void onlyACheckoutOfGharialGivesACommit() throws Exception {
    git("init");
    commit("pom.xml");
    assertThat(Host.commit(repository)).isEmpty();

    commit("kernels/src/main/java/dev/gharial/Kernel.java");
    Path target = Files.createDirectories(repository.resolve("benchmarks/target"));
    assertThat(Host.commit(target)).get().asString().matches("\\p{XDigit}{40,}");
  }

  private void commit(String name) throws Exception {
    Path file = repository.resolve(name);
    Files.createDirectories(file.getParent());
    Files.createFile(file);
    git("add .");
    git("-c user.name=test -c user.email=test@example.org -c commit.gpgSign=false commit -m test");
  }

  private void git(String words) throws InterruptedException {
    ProcessBuilder git = new ProcessBuilder(("git " + words).split(" "));
    // Inside a hook, these would name the real repository.
    git.environment().keySet().removeIf(name -> name.startsWith("GIT_"));
    try {
      assertThat(git.directory(repository.toFile()).start().waitFor()).as(words).isZero();
    } catch (IOException missing) {
      abort("git is not installed");
    }
  }
}
