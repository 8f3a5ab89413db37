package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.HeapDump;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MarkDumpErrorsTest {
  private static final int CLASS = 0x100;
  private static final int OBJECT = 0x9000_0000;

  @TempDir Path folder;

  /** A dump with 4-byte addresses: a root, a class, and an instance whose one field dangles. */
  private static byte[] dump(int root, int superclass, int classOfObject) {
    ByteBuffer heap = ByteBuffer.allocate(200);
    heap.put((byte) 0xff).putInt(root);
    heap.put((byte) 0x20).putInt(CLASS).putInt(0).putInt(superclass).put(new byte[20]).putInt(4);
    heap.putInt(0).putShort((short) 1).putInt(1).put((byte) 2);
    heap.put((byte) 0x21).putInt(OBJECT).putInt(0).putInt(classOfObject).putInt(4).putInt(0x777);
    ByteBuffer file = ByteBuffer.allocate(300);
    file.put("JAVA PROFILE 1.0.2\0".getBytes(StandardCharsets.US_ASCII)).putInt(4).putLong(0);
    file.put((byte) 0x1c).putInt(0).putInt(heap.position()).put(heap.flip());
    file.put((byte) 0x2c).putLong(0);
    return Arrays.copyOf(file.array(), file.position());
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }

  private void assertRefused(byte[] contents, String cause) throws IOException {
    Path file = Files.write(folder.resolve("bad.hprof"), contents);
    Invocation.of("mark --graph", file).assertFailed(2, "cannot load " + file + ": " + cause);
  }

  @Test
  void theWholeDumpLoadsAndItsDanglingEdgeIsCounted() throws IOException {
    Path file = Files.write(folder.resolve("good.hprof"), dump(OBJECT, 0, CLASS));
    try (Graph graph = HeapDump.load(file).graph()) {
      assertThat(graph.objects()).isOne();
      assertThat(String.join("\n", graph.notes()))
          .contains("2 objects of 56 bytes, 0 edges, 1 roots", "unreachable: 1", "out: 1 edges");
    }
  }

  @Test
  void aDumpThatIsCutAnywhereAfterItsHeaderIsTruncated() throws IOException {
    byte[] whole = dump(OBJECT, 0, CLASS);
    for (int length = 31; length < whole.length; length += 2) {
      assertRefused(Arrays.copyOf(whole, length), "the dump is truncated");
    }
    assertRefused(Arrays.copyOf(whole, whole.length - 9), "the dump is truncated");
    byte[] packed = gzip(whole);
    assertRefused(Arrays.copyOf(packed, packed.length - 12), "the dump is truncated");
  }

  @Test
  void anotherKindOfFileIsNotADump() throws IOException {
    byte[] text = "some notes about a heap\n".getBytes(StandardCharsets.UTF_8);
    assertRefused(text, "it is not a heap dump");
    assertRefused(gzip(text), "it is not a heap dump");
    assertRefused(new byte[0], "it is not a heap dump");
    Invocation.of("mark --graph", folder).assertFailed(2, "it is not a file");
    Invocation.of("mark --graph", folder.resolve("no.hprof")).assertFailed(2, "no such file");
  }

  @Test
  void damageIsNamed() throws IOException {
    assertRefused(dump(OBJECT, 0, 0x200), "the dump is damaged: class 0x200 is missing");
    assertRefused(dump(OBJECT, CLASS, CLASS), "the dump is damaged: class 0x100");
    assertRefused(dump(0x300, 0, CLASS), "no root of the dump leads to an object");
    byte[] unknownTag = dump(OBJECT, 0, CLASS);
    unknownTag[40] = 0x77;
    assertRefused(unknownTag, "the dump is damaged: a record is malformed");
  }
}
