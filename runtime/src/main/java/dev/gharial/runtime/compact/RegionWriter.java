package dev.gharial.runtime.compact;

import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.files.Draft;
import dev.gharial.runtime.objects.BytesAccess;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;

/**
 * Saves the objects of a region that one of them leads to. They never move, so no mutator is
 * needed.
 */
public final class RegionWriter {
  private final ObjectGraph graph;
  private final DataOutputStream out;
  private final Map<Long, Integer> shapes = new LinkedHashMap<>();

  private RegionWriter(ObjectGraph graph, DataOutputStream out) {
    this.graph = graph;
    this.out = out;
  }

  /**
   * Writes a new file beside {@code file} and renames it, so that a failure leaves the old one
   * whole.
   */
  public static void save(long root, Path file) throws IOException {
    if (Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file)) {
      throw new IOException(
          "cannot save " + file + ": it is a pipe or a device, which would be replaced");
    }
    ObjectGraph graph = new ObjectGraph(root, 0);
    try {
      Path target = Files.isSymbolicLink(file) ? file.toRealPath() : file;
      Draft.replace(target, channel -> writeFile(graph, channel));
    } catch (IOException e) {
      throw new IOException("cannot save " + file + ": " + e, e);
    }
  }

  private static void writeFile(ObjectGraph graph, FileChannel channel) throws IOException {
    CRC32C checksum = new CRC32C();
    DataOutputStream out =
        new DataOutputStream(
            new BufferedOutputStream(
                new CheckedOutputStream(Channels.newOutputStream(channel), checksum)));
    new RegionWriter(graph, out).write();
    out.flush();
    out.writeLong(channel.position() + RegionFormat.TRAILER_BYTES);
    out.flush();
    out.writeInt((int) checksum.getValue());
    out.flush();
    channel.force(true);
  }

  private void write() throws IOException {
    out.writeLong(RegionFormat.MAGIC);
    out.writeInt(RegionFormat.VERSION);
    for (int number = 0; number < graph.count(); number++) {
      long header = Memory.load(Refs.address(graph.ref(number)));
      if (Header.type(header).isConstructor()) {
        shapes.putIfAbsent(Header.info(header), shapes.size());
      }
    }
    if (shapes.size() > RegionFormat.MAX_SHAPES) {
      throw new IOException("a file holds at most " + RegionFormat.MAX_SHAPES + " shapes");
    }
    out.writeInt(shapes.size());
    for (long info : shapes.keySet()) {
      writeShape(info);
    }
    out.writeInt(graph.count());
    for (int number = 0; number < graph.count(); number++) {
      writeObject(Refs.address(graph.ref(number)));
    }
  }

  private void writeShape(long info) throws IOException {
    byte[] name = InfoTables.name(info).getBytes(StandardCharsets.UTF_8);
    if (name.length > RegionFormat.MAX_NAME_BYTES) {
      throw new IOException(
          "a shape's name may have " + RegionFormat.MAX_NAME_BYTES + " bytes at most");
    }
    out.writeInt(name.length);
    out.write(name);
    out.writeInt(InfoTables.number(info));
    out.writeInt(InfoTables.fields(info));
    for (int field = 0; field < InfoTables.fields(info); field++) {
      out.writeByte(Closures.isPointerField(InfoTables.header(info), field) ? 'p' : 'w');
    }
  }

  private void writeObject(long object) throws IOException {
    long header = Memory.load(object);
    Integer shape = shapes.get(Header.info(header));
    if (shape != null) {
      out.writeInt(shape);
      for (int field = 0; field < InfoTables.fields(Header.info(header)); field++) {
        if (Closures.isPointerField(header, field)) {
          writePointer(Refs.field(object, field));
        } else {
          out.writeLong(Memory.load(Refs.field(object, field)));
        }
      }
    } else if (Header.is(header, ClosureType.BYTES)) {
      writeBytes(object);
    } else {
      boolean small = PointerArrays.apparentType(header) == ClosureType.FROZEN_SMALL_ARRAY;
      out.writeInt(small ? RegionFormat.SMALL_ARRAY : RegionFormat.ARRAY);
      out.writeInt(PointerArrays.length(object));
      for (int index = 0; index < PointerArrays.length(object); index++) {
        writePointer(PointerArrays.slot(object, index));
      }
    }
  }

  private void writeBytes(long object) throws IOException {
    long length = ByteArrays.length(object);
    out.writeInt(RegionFormat.BYTES);
    out.writeLong(length);
    byte[] buffer = new byte[(int) Math.min(length, Geometry.SEGMENT_BYTES)];
    for (long done = 0; done < length; done += buffer.length) {
      int count = (int) Math.min(buffer.length, length - done);
      BytesAccess.read(object, done, buffer, 0, count);
      out.write(buffer, 0, count);
    }
  }

  private void writePointer(long slot) throws IOException {
    out.writeInt(graph.numberOf(Memory.load(slot)) + 1);
  }
}
