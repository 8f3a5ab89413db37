package dev.gharial.lab.graphs;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import okio.BufferedSource;
import okio.Okio;
import shark.HprofHeader;
import shark.HprofRecord.HeapDumpRecord.ObjectRecord.ClassDumpRecord;
import shark.HprofRecordReader;
import shark.HprofRecordTag;
import shark.HprofVersion;
import shark.StreamingHprofReader;

/**
 * A heap dump, compressed or not, which Shark streams from the start for each {@link #read}.
 * Whatever is wrong with the file becomes an {@link IllegalArgumentException} that names it.
 */
final class HprofFile {
  private static final byte[] MAGIC = "JAVA PROFILE 1.0".getBytes(StandardCharsets.US_ASCII);
  private static final int BUFFER_BYTES = 1 << 16;

  /** Hears of each record. What it leaves unread of an object's contents is skipped. */
  interface Visitor {
    default void root(long id) {}

    default void text(long id, String text) {}

    default void className(long classId, long textId) {}

    void type(long id, ClassDumpRecord record);

    void instance(long id, long classId, int bytes, HprofRecordReader fields);

    void objectArray(long id, int length, HprofRecordReader elements);

    void primitiveArray(long id, long bytes);
  }

  private final Path file;
  private final HprofHeader header;
  private boolean ended;

  HprofFile(Path file) {
    this.file = file;
    if (!Files.isRegularFile(file)) {
      throw refusal(Files.exists(file) ? "it is not a file" : "there is no such file");
    }
    try {
      try (InputStream start = open()) {
        if (!Arrays.equals(start.readNBytes(MAGIC.length), MAGIC)) {
          throw refusal("it is not a heap dump; make one with jcmd PID GC.heap_dump FILE");
        }
      }
      header = readHeader();
    } catch (IOException e) {
      throw unreadable(e);
    }
    if (idBytes() != Integer.BYTES && idBytes() != Long.BYTES) {
      throw damaged("its addresses have " + idBytes() + " bytes");
    }
  }

  private HprofHeader readHeader() throws IOException {
    try (BufferedSource source = Okio.buffer(Okio.source(open()))) {
      return HprofHeader.Companion.parseHeaderOf(source);
    } catch (RuntimeException e) {
      throw damaged("its header is cut short, or of an unknown version");
    }
  }

  private InputStream open() throws IOException {
    InputStream plain = new BufferedInputStream(Files.newInputStream(file), BUFFER_BYTES);
    try {
      plain.mark(2);
      int magic = plain.read() | plain.read() << Byte.SIZE;
      plain.reset();
      return magic == GZIPInputStream.GZIP_MAGIC ? new GZIPInputStream(plain, BUFFER_BYTES) : plain;
    } catch (IOException e) {
      plain.close();
      throw e;
    }
  }

  int idBytes() {
    return header.getIdentifierByteSize();
  }

  /** An identifier as an address. Shark extends the sign of a short one. */
  long address(long id) {
    return idBytes() == Integer.BYTES ? Integer.toUnsignedLong((int) id) : id;
  }

  void read(Visitor visitor) {
    Set<HprofRecordTag> tags = EnumSet.copyOf(HprofRecordTag.Companion.getRootTags());
    // Android lists its garbage under this tag.
    tags.remove(HprofRecordTag.ROOT_UNREACHABLE);
    tags.add(HprofRecordTag.STRING_IN_UTF8);
    tags.add(HprofRecordTag.LOAD_CLASS);
    tags.add(HprofRecordTag.CLASS_DUMP);
    tags.add(HprofRecordTag.INSTANCE_DUMP);
    tags.add(HprofRecordTag.OBJECT_ARRAY_DUMP);
    tags.add(HprofRecordTag.PRIMITIVE_ARRAY_DUMP);
    tags.add(HprofRecordTag.HEAP_DUMP_END);
    // Only a dump in segments has a closing record. Without it, a cut between two would pass.
    ended = header.getVersion().compareTo(HprofVersion.JDK_6) < 0;
    try (BufferedSource source = Okio.buffer(Okio.source(open()))) {
      StreamingHprofReader.Companion.readerFor(() -> source, header)
          .readRecords(tags, (tag, length, reader) -> dispatch(tag, length, reader, visitor));
    } catch (IOException e) {
      throw unreadable(e);
    } catch (Refusal e) {
      throw e;
    } catch (RuntimeException e) {
      throw damaged("a record is malformed (" + e.getMessage() + ")");
    }
    if (!ended) {
      throw unreadable(new EOFException());
    }
  }

  private void dispatch(HprofRecordTag tag, long size, HprofRecordReader reader, Visitor visitor) {
    switch (tag) {
      case HEAP_DUMP_END -> ended = true;
      case STRING_IN_UTF8 -> visitor.text(reader.readId(), reader.readUtf8(size - idBytes()));
      case LOAD_CLASS -> {
        var record = reader.readLoadClassRecord();
        visitor.className(address(record.getId()), record.getClassNameStringId());
      }
      case CLASS_DUMP -> {
        ClassDumpRecord record = reader.readClassDumpRecord();
        visitor.type(address(record.getId()), record);
      }
      case INSTANCE_DUMP -> {
        long id = readObjectId(reader);
        long classId = address(reader.readId());
        int bytes = readLength(reader);
        long end = reader.getBytesRead() + bytes;
        visitor.instance(id, classId, bytes, reader);
        reader.skip(end - reader.getBytesRead());
      }
      case OBJECT_ARRAY_DUMP -> {
        long id = readObjectId(reader);
        int length = readLength(reader);
        reader.skip(idBytes());
        long end = reader.getBytesRead() + (long) length * idBytes();
        visitor.objectArray(id, length, reader);
        reader.skip(end - reader.getBytesRead());
      }
      case PRIMITIVE_ARRAY_DUMP -> {
        long id = readObjectId(reader);
        long bytes = (long) readLength(reader) * reader.sizeOf(reader.readUnsignedByte());
        reader.skip(bytes);
        visitor.primitiveArray(id, bytes);
      }
      default -> visitor.root(address(readRoot(tag, reader)));
    }
  }

  private static long readRoot(HprofRecordTag tag, HprofRecordReader reader) {
    return switch (tag) {
      case ROOT_JNI_GLOBAL -> reader.readJniGlobalGcRootRecord().getId();
      case ROOT_JNI_LOCAL -> reader.readJniLocalGcRootRecord().getId();
      case ROOT_JNI_MONITOR -> reader.readJniMonitorGcRootRecord().getId();
      case ROOT_JAVA_FRAME -> reader.readJavaFrameGcRootRecord().getId();
      case ROOT_NATIVE_STACK -> reader.readNativeStackGcRootRecord().getId();
      case ROOT_THREAD_BLOCK -> reader.readThreadBlockGcRootRecord().getId();
      case ROOT_THREAD_OBJECT -> reader.readThreadObjectGcRootRecord().getId();
      // Every other kind of root is an identifier alone.
      default -> reader.readId();
    };
  }

  /** Reads an object's identifier, and passes over the number of its stack trace. */
  private long readObjectId(HprofRecordReader reader) {
    long id = address(reader.readId());
    reader.skip(Integer.BYTES);
    return id;
  }

  private int readLength(HprofRecordReader reader) {
    int length = reader.readInt();
    if (length < 0) {
      throw damaged("an object's length is negative");
    }
    return length;
  }

  private IllegalArgumentException unreadable(IOException cause) {
    if (cause instanceof EOFException) {
      return refusal("the dump is truncated");
    }
    return refusal(
        cause instanceof AccessDeniedException
            ? "permission denied"
            : String.valueOf(cause.getMessage()));
  }

  IllegalArgumentException damaged(String how) {
    return refusal("the dump is damaged: " + how);
  }

  IllegalArgumentException refusal(String why) {
    return new Refusal("cannot load " + file + ": " + why);
  }

  /** Already worded for the user, unlike what the parser throws. */
  private static final class Refusal extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    Refusal(String message) {
      super(message);
    }
  }
}
