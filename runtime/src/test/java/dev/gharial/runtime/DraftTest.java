package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.runtime.files.Draft;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DraftTest {
  @TempDir Path folder;

  static final class KilledSave {
    public static void main(String[] arguments) throws IOException {
      Draft.replace(Path.of(arguments[0], "killed"), channel -> Runtime.getRuntime().halt(0));
    }
  }

  static final class OtherSave {
    public static void main(String[] arguments) throws IOException {
      save(Path.of(arguments[0], "other"));
    }
  }

  private static void save(Path file) throws IOException {
    Draft.replace(file, channel -> channel.write(ByteBuffer.wrap(new byte[] {'x'})));
  }

  private List<Path> drafts() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(Draft::isDraft).toList();
    }
  }

  private static String permissions(Path file) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(file));
  }

  @ParameterizedTest
  @ValueSource(strings = {"rw-------", "rw-rw-rw-", "r--r-----"})
  void permissionsAreKeptAndTheDraftIsPrivate(String mode) throws IOException {
    Path file = Files.createFile(folder.resolve("file"));
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(mode));
    Draft.replace(file, channel -> assertThat(permissions(drafts().getFirst())).endsWith("------"));
    assertThat(permissions(file)).isEqualTo(mode);
  }

  @Test
  void newFileIsLikeAnyOther() throws IOException {
    save(folder.resolve("new"));
    assertThat(permissions(folder.resolve("new")))
        .isEqualTo(permissions(Files.createFile(folder.resolve("plain"))));
  }

  @Test
  void draftOfAKilledSaveIsRemovedByTheNext() throws Exception {
    Child.run(folder, KilledSave.class);
    assertThat(drafts()).hasSize(1);
    save(folder.resolve("next"));
    assertThat(drafts()).isEmpty();
  }

  @Test
  void saveUnderWayOutlivesSavesInThisProcessAndAnother() throws IOException {
    Draft.replace(
        folder.resolve("slow"),
        channel -> {
          List<Path> own = drafts();
          save(folder.resolve("quick"));
          try {
            Child.run(folder, OtherSave.class);
          } catch (Exception e) {
            throw new IOException(e);
          }
          assertThat(drafts()).hasSize(1).isEqualTo(own);
        });
    assertThat(folder.resolve("slow")).exists();
  }

  @Test
  void draftOfTheFirstReleaseIsRemovedOnlyWhenOld() throws IOException {
    Path fresh = Files.createFile(folder.resolve(".compact-0123456789abcdef"));
    Path old = Files.createFile(folder.resolve(".gharial-0123456789abcdef.tmp"));
    Files.setLastModifiedTime(old, FileTime.fromMillis(0));
    save(folder.resolve("next"));
    assertThat(drafts()).containsExactly(fresh);
  }

  @Test
  void interruptDuringASaveLeavesTheOldFile() throws IOException {
    Path file = Files.writeString(folder.resolve("file"), "old");
    Draft.Contents interrupted =
        channel -> {
          Thread.currentThread().interrupt();
          channel.force(true);
        };
    assertThatThrownBy(() -> Draft.replace(file, interrupted)).hasMessageContaining("interrupted");
    assertThat(Thread.interrupted()).isTrue();
    assertThat(file).hasContent("old");
    assertThat(drafts()).isEmpty();
  }

  @Test
  void interruptedThreadSavesAndLoadsAPrivateRegion() throws IOException {
    Path file = Files.createTempFile(folder, "private", ".region");
    try (Heap heap = Heap.open("--warm-up=off");
        Mutator mutator = heap.attach()) {
      CompactRegions regions = mutator.compactRegions();
      int region = mutator.push(regions.create());
      long box = mutator.construct(Shape.of("Box", 0, 1), 7);
      Thread.currentThread().interrupt();
      regions.save(regions.add(mutator.getRoot(region), box), file);
      assertThat(mutator.getWord(regions.load(file), 0)).isEqualTo(7);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    assertThat(permissions(file)).isEqualTo("rw-------");
  }
}
