package dev.gharial.lab.graphs;

import dev.gharial.lab.io.AtomicFiles;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;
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
 * A heap dump, compressed or not, which Shark streams from the start for each reading. Whatever is
 * wrong with the file becomes an exception that names it.
 */
final class HprofFile {
  // A shape is a constructor's header, which is positive, or one of these with an array's length.
  static final long POINTER_ARRAY = 0b10L << 62;
  static final long BYTE_ARRAY = 0b11L << 62;

  private static final byte[] MAGIC = "JAVA PROFILE 1.0".getBytes(StandardCharsets.US_ASCII);
  private static final int BUFFER_BYTES = 1 << 16;

  /** Hears of each object. */
  interface Visitor {
    /** Returns whether the object's references are wanted. A survey knows no shapes yet. */
    boolean object(long id, long shape);
  }

  private final Path file;
  private final HprofHeader header;
  private final DumpClasses classes = new DumpClasses(this);
  private long objects;
  private boolean surveyed;
  private boolean ended;

  HprofFile(Path file) {
    this.file = file;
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

  /** The first reading, which learns the classes. Returns the number of objects' records. */
  long survey(LongConsumer addresses, LongConsumer roots) {
    Set<HprofRecordTag> tags = EnumSet.copyOf(HprofRecordTag.Companion.getRootTags());
    // Android lists its garbage under this tag.
    tags.remove(HprofRecordTag.ROOT_UNREACHABLE);
    tags.add(HprofRecordTag.STRING_IN_UTF8);
    tags.add(HprofRecordTag.LOAD_CLASS);
    read(
        tags,
        roots,
        (id, shape) -> {
          addresses.accept(id);
          objects++;
          return false;
        });
    surveyed = true;
    return objects;
  }

  /** Any later reading. The references that the visitor wants follow their object, in order. */
  void forEach(Visitor visitor, LongConsumer references) {
    read(EnumSet.noneOf(HprofRecordTag.class), references, visitor);
  }

  private void read(Set<HprofRecordTag> tags, LongConsumer targets, Visitor visitor) {
    tags.add(HprofRecordTag.CLASS_DUMP);
    tags.add(HprofRecordTag.INSTANCE_DUMP);
    tags.add(HprofRecordTag.OBJECT_ARRAY_DUMP);
    tags.add(HprofRecordTag.PRIMITIVE_ARRAY_DUMP);
    tags.add(HprofRecordTag.HEAP_DUMP_END);
    // Only a dump in segments has a closing record. Without it, a cut between two would pass.
    ended = header.getVersion().compareTo(HprofVersion.JDK_6) < 0;
    try (BufferedSource source = Okio.buffer(Okio.source(open()))) {
      StreamingHprofReader.Companion.readerFor(() -> source, header)
          .readRecords(
              tags, (tag, length, reader) -> dispatch(tag, length, reader, targets, visitor));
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

  private void dispatch(
      HprofRecordTag tag,
      long size,
      HprofRecordReader reader,
      LongConsumer targets,
      Visitor visitor) {
    switch (tag) {
      case HEAP_DUMP_END -> ended = true;
      case STRING_IN_UTF8 -> classes.texts.put(reader.readId(), reader.readUtf8(size - idBytes()));
      case LOAD_CLASS -> {
        var record = reader.readLoadClassRecord();
        classes.names.put(address(record.getId()), record.getClassNameStringId());
      }
      case CLASS_DUMP -> {
        ClassDumpRecord record = reader.readClassDumpRecord();
        long id = address(record.getId());
        classes.add(id, record);
        if (visitor.object(id, surveyed ? classes.classHeader(record) : 0)) {
          DumpClasses.references(record).forEach(targets::accept);
        }
      }
      case INSTANCE_DUMP -> readInstance(reader, targets, visitor);
      case OBJECT_ARRAY_DUMP -> {
        long id = readObjectId(reader);
        int length = readLength(reader);
        reader.skip(idBytes());
        if (visitor.object(id, POINTER_ARRAY | length)) {
          for (int i = 0; i < length; i++) {
            targets.accept(reader.readId());
          }
        } else {
          reader.skip((long) length * idBytes());
        }
      }
      case PRIMITIVE_ARRAY_DUMP -> {
        long id = readObjectId(reader);
        long bytes = (long) readLength(reader) * reader.sizeOf(reader.readUnsignedByte());
        reader.skip(bytes);
        visitor.object(id, BYTE_ARRAY | bytes);
      }
      default -> targets.accept(address(readRoot(tag, reader)));
    }
  }

  private void readInstance(HprofRecordReader reader, LongConsumer targets, Visitor visitor) {
    long id = readObjectId(reader);
    long classId = address(reader.readId());
    int bytes = readLength(reader);
    long start = reader.getBytesRead();
    DumpClasses.Layout layout =
        surveyed ? classes.layout(classId) : new DumpClasses.Layout(0, bytes, List.of());
    if (layout.bytes() != bytes) {
      throw damaged("object 0x" + Long.toHexString(id) + " does not fit its class");
    }
    if (visitor.object(id, layout.header())) {
      for (int offset : layout.references()) {
        reader.skip(start + offset - reader.getBytesRead());
        targets.accept(reader.readId());
      }
    }
    reader.skip(start + bytes - reader.getBytesRead());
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

  private RuntimeException unreadable(IOException cause) {
    return cause instanceof EOFException
        ? refusal("the dump is truncated")
        : AtomicFiles.failure("load", file, cause);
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
