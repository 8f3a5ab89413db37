package dev.gharial.lab.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.FileTrees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultFolderTest {
  @TempDir Path parent;

  private static void publish(Path out, String file) throws IOException {
    ResultFolder folder = ResultFolder.at(out);
    folder.replaceWith(draft(folder, file));
  }

  private static Path draft(ResultFolder folder, String file) throws IOException {
    Path draft = Files.createDirectories(folder.draft());
    Files.writeString(draft.resolve(file), file);
    JsonFiles.write(
        draft.resolve("summary.json"),
        Map.of("formatVersion", 1, "sections", List.of(), "files", List.of("summary.json", file)));
    return draft;
  }

  @Test
  void newResultsReplaceTheOldAndLeaveNothingBeside() throws IOException {
    publish(parent.resolve("a/out"), "old.hlog");
    publish(parent.resolve("a/out"), "new.hlog");
    assertThat(FileTrees.files(parent)).containsExactly("a/out/new.hlog", "a/out/summary.json");
  }

  @Test
  void folderWithSomeoneElsesFilesIsRefused() throws IOException {
    Files.writeString(parent.resolve("index.html"), "my site");
    assertThatThrownBy(() -> ResultFolder.at(parent)).hasMessageContaining("holds index.html");
    Files.writeString(
        parent.resolve("summary.json"), "{\"files\": [\"index.html\", \"summary.json\"]}");
    assertThatThrownBy(() -> ResultFolder.at(parent)).hasMessageContaining("holds index.html");
  }

  @Test
  void fileAddedDuringTheRunStopsTheSwapAndNothingIsLost() throws IOException {
    Path out = parent.resolve("out");
    publish(out, "old.hlog");
    ResultFolder folder = ResultFolder.at(out);
    Path draft = draft(folder, "new.hlog");
    Files.writeString(out.resolve("mine.hlog"), "mine");

    assertThatThrownBy(() -> folder.replaceWith(draft)).hasMessageContaining("holds mine.hlog");
    assertThat(FileTrees.files(out)).containsExactly("mine.hlog", "old.hlog", "summary.json");
    assertThat(draft.resolve("new.hlog")).exists();
  }

  @Test
  void failedSwapPutsThePreviousResultsBack() throws IOException {
    Path out = parent.resolve("out");
    publish(out, "old.hlog");
    assertThatThrownBy(() -> ResultFolder.at(out).replaceWith(parent.resolve("missing")))
        .isInstanceOf(IOException.class);
    assertThat(FileTrees.files(parent)).containsExactly("out/old.hlog", "out/summary.json");
  }

  @Test
  void linkToAnEmptyFolderStaysALink() throws IOException {
    Path real = Files.createDirectory(parent.resolve("real"));
    Path link = Files.createSymbolicLink(parent.resolve("link"), real);
    publish(link, "new.hlog");
    assertThat(link).isSymbolicLink();
    assertThat(real.resolve("new.hlog")).exists();
  }

  @Test
  void fileOrWorkingDirectoryIsRefusedBeforeTheRun() throws IOException {
    Path file = Files.writeString(parent.resolve("file"), "");
    assertThatThrownBy(() -> ResultFolder.at(file)).hasMessageContaining("not a folder");
    assertThatThrownBy(() -> ResultFolder.at(file.resolve("out")))
        .hasMessageContaining("not a writable folder");
    assertThatThrownBy(() -> ResultFolder.at(Path.of(".")))
        .hasMessageContaining("working directory");
  }
}
