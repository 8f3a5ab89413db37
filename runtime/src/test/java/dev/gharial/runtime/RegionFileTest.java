package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Saving and loading compact regions. */
class RegionFileTest extends SteppedHeap {
  private static final Shape SAMPLE = Shape.of("Sämple", "pwpp").numbered(9);
  private static final int PREAMBLE_BYTES = 12;
  private static final int TRAILER_BYTES = 12;

  /** What version 1 wrote for {@link #saveSample}. Every release must load it. */
  private static final String VERSION_1 =
      """
      4748415249414c4300000001000000010000000753c3a46d706c6500000009000000047077707000
      0000040000000000000002fffffffffffffffe0000000300000000fffffffe000000020000000400
      000004fffffffd0000000100000001ffffffff0000000000000003070707000000000000007a865c
      5e9c
      """;

  @TempDir Path directory;

  /** Declares other shapes first, so that its headers differ from those of the test's process. */
  static final class Saver {
    public static void main(String[] arguments) throws IOException {
      Shape.of("OnlyInTheChild", 3, 3);
      try (HeapFixture f = new HeapFixture("--copying-gc")) {
        saveSample(f.mutator, Path.of(arguments[0]));
      }
    }
  }

  /** One object of each kind, with sharing, a cycle and a null. */
  private static void saveSample(Mutator m, Path file) throws IOException {
    int region = m.push(m.compactRegions().create());
    int root = m.push(m.allocate(SAMPLE));
    m.setWord(m.getRoot(root), 1, -2);
    long array = m.newArray(2, m.newBytes(3, (byte) 7));
    m.freeze(array);
    m.setPointer(m.getRoot(root), 0, array);
    long small = m.newSmallArray(1, m.getRoot(root));
    m.freeze(small);
    m.setPointer(m.getRoot(root), 2, small);
    m.compactRegions()
        .save(m.compactRegions().addWithSharing(m.getRoot(region), m.getRoot(root)), file);
    m.popTo(region);
  }

  private void requireSample(Path file) throws IOException {
    m.push(m.compactRegions().load(file));
    m.collect();
    long root = m.pop();
    assertThat(m.shapeOf(root)).isSameAs(SAMPLE);
    assertThat(m.number(root)).isEqualTo(9);
    assertThat(m.getWord(root, 1)).isEqualTo(-2);
    assertThat(m.getPointer(root, 3)).isEqualTo(NULL);
    long array = m.getPointer(root, 0);
    long small = m.getPointer(root, 2);
    long bytes = m.getElement(array, 0);
    assertThat(List.of(m.kindOf(array), m.kindOf(small)))
        .containsExactly(ObjectKind.ARRAY, ObjectKind.SMALL_ARRAY);
    assertThat(m.isFrozen(array) && m.isFrozen(small)).isTrue();
    assertThat(m.getElement(array, 1)).isEqualTo(bytes);
    assertThat(m.getElement(small, 0)).isEqualTo(root);
    assertThat(m.byteLength(bytes)).isEqualTo(3);
    assertThat(m.getByte(bytes, 2)).isEqualTo((byte) 7);
    assertThat(m.compactRegions().regionOf(bytes)).isNotEqualTo(NULL);
  }

  private static byte[] sample() {
    return HexFormat.of().parseHex(VERSION_1.replace("\n", ""));
  }

  @EachCollector
  void fileOfVersion1Loads(String flags) {
    with(flags, () -> requireSample(Files.write(directory.resolve("old"), sample())));
  }

  @Test
  void fileSavedByAnotherProcessLoads() throws Exception {
    Path file = directory.resolve("saved");
    Path output = directory.resolve("output");
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                Saver.class.getName(),
                file.toString())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(child.waitFor(60, TimeUnit.SECONDS)).as("the child ended").isTrue();
      assertThat(child.exitValue()).as(Files.readString(output)).isZero();
    } finally {
      child.destroyForcibly();
    }
    with("", () -> requireSample(file));
    assertThat(HexFormat.of().formatHex(Files.readAllBytes(file)))
        .isEqualTo(VERSION_1.replace("\n", ""));
  }

  @Test
  void fileOfSeveralMegabytesLoadsDuringAMark() {
    with(
        "",
        () -> {
          Path file = directory.resolve("big");
          long region = root(m.push(m.compactRegions().create()));
          long bytes = m.newBytes(3_000_001, (byte) 5);
          m.compactRegions()
              .save(m.compactRegions().add(region, m.construct(LINK, bytes, 1)), file);
          m.pop();
          m.collect();
          f.cycles.startMarking();
          m.push(m.compactRegions().load(file));
          f.cycles.finish();
          m.collect();
          assertThat(m.getByte(m.getPointer(m.pop(), 0), 3_000_000)).isEqualTo((byte) 5);
        });
  }

  @Test
  void fileTruncatedAtAnyLengthIsRefused() {
    unharmed(
        () -> {
          for (int length = 0; length < sample().length; length++) {
            refuses(
                Arrays.copyOf(sample(), length),
                length < 8 ? "not a saved compact region" : "truncated");
          }
        });
  }

  @Test
  void fileWithAnyByteAlteredIsRefused() {
    unharmed(
        () -> {
          for (int at = 0; at < sample().length; at++) {
            byte[] altered = sample();
            altered[at] ^= (byte) (1 << at % 8);
            refuses(
                altered,
                at < 8
                    ? "not a saved compact region"
                    : at < PREAMBLE_BYTES ? "format version" : "altered");
          }
        });
  }

  @Test
  void otherVersionOtherFileOrNoFileIsRefused() {
    unharmed(
        () -> {
          refuses(
              ByteBuffer.wrap(sample()).putInt(8, 2).array(),
              "format version 2, and this release reads version 1");
          refuses(
              "a text that is long enough for a region".getBytes(StandardCharsets.UTF_8),
              "not a saved compact region");
          refuses(directory.resolve("missing"), "no such file");
          refuses(directory, "not a regular file");
        });
  }

  @Test
  void fileBiggerThanTheHeapIsRefused() {
    with("-M8m", () -> refuses(sealed(new int[9 << 18]), "raise -M"));
  }

  @Test
  void malformedBodyWithACorrectChecksumIsRefused() {
    int word = 0x7777_7777;
    unharmed(
        () -> {
          refuses(sealed(), "runs past the end");
          refuses(sealed(0, 0), "do not fill it");
          refuses(sealed(0, 1, -2, 0, 0), "do not fill it");
          refuses(sealed(-1), "count is too large");
          refuses(sealed(0, Integer.MAX_VALUE), "count is too large");
          refuses(sealed(0, 1, -2, Integer.MAX_VALUE), "count is too large");
          refuses(sealed(0, 1, -3, -1), "count is too large");
          refuses(sealed(0, 1, 0), "has no shape");
          refuses(sealed(0, 1, -4), "has no shape");
          refuses(sealed(0, 1, -2, 1, 2), "leads to no object");
          refuses(sealed(0, 1, -3, 1, -1), "leads to no object");
          refuses(sealed(0, 1, -1, 0, 5, 0), "runs past the end");
          refuses(sealed(0, 1, -1, -1, -1), "runs past the end");
          refuses(sealed(1, 4, word, 0, 4, word, 1, 0, 0), "runs past the end");
          refuses(sealed(1, 4, word, -1, 0, 1, 0), "shape is impossible");
          refuses(sealed(1, 4, word, 0, 4, word + 1, 1, 0), "shape is impossible");
          refuses(sealed(1, 4, -1, 0, 0, 1, 0), "not UTF-8");
        });
  }

  @Test
  void failedSaveLeavesTheOldFileWholeAndNothingElse() {
    with(
        "",
        () -> {
          Path file = directory.resolve("kept");
          saveSample(m, file);
          long region = root(m.push(m.compactRegions().create()));
          long unsavable =
              m.compactRegions().add(region, m.allocate(Shape.of("n".repeat(70_000), 0, 1)));
          assertThatIOException()
              .isThrownBy(() -> m.compactRegions().save(unsavable, file))
              .withMessageContainingAll("cannot save " + file, "name may have");
          long box = m.compactRegions().add(region, f.box(1));
          assertThatIOException()
              .isThrownBy(() -> m.compactRegions().save(box, directory.resolve("none/file")))
              .withMessageContaining("cannot save");
          try (Stream<Path> files = Files.list(directory)) {
            assertThat(files).containsExactly(file);
          }
          requireSample(file);
          m.compactRegions().save(box, file);
          assertThat(f.unbox(m.compactRegions().load(file))).isEqualTo(1);
        });
  }

  /** A file with this body, and all else in order. */
  private static byte[] sealed(int... body) {
    ByteBuffer file =
        ByteBuffer.allocate(PREAMBLE_BYTES + body.length * Integer.BYTES + TRAILER_BYTES);
    file.put(sample(), 0, PREAMBLE_BYTES);
    Arrays.stream(body).forEach(file::putInt);
    file.putLong(file.capacity());
    CRC32C checksum = new CRC32C();
    checksum.update(file.array(), 0, file.position());
    return file.putInt((int) checksum.getValue()).array();
  }

  private void refuses(byte[] content, String reason) throws IOException {
    refuses(Files.write(directory.resolve("bad"), content), reason);
  }

  private void refuses(Path file, String reason) {
    assertThatIOException()
        .isThrownBy(() -> m.compactRegions().load(file))
        .withMessageContainingAll("cannot load " + file, reason);
  }

  private void unharmed(Body refusals) {
    with(
        "",
        () -> {
          m.push(f.list(100));
          long allocated = f.statistics().allocatedBytes();
          refusals.run();
          assertThat(f.statistics().allocatedBytes()).isEqualTo(allocated);
          assertThat(f.liveBytesAfterCollecting()).isEqualTo(100 * HeapFixture.LINK_BYTES);
          assertThat(f.lengthOf(m.pop())).isEqualTo(100);
        });
  }
}
