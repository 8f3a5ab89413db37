package dev.gharial.lab.graphs;

import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.LongStream;
import shark.HprofRecord.HeapDumpRecord.ObjectRecord.ClassDumpRecord;
import shark.HprofRecordReader;

/**
 * A JVM's heap dump, rebuilt in the non-moving heap.
 *
 * <p>A dump lists its objects in no useful order, and keeping their contents would take as much
 * Java heap as the JVM had. So it is read three times: for the addresses, for each object's shape,
 * and, once all have been placed in address order, for the edges. That keeps two words per object.
 */
public final class HeapDump {
  // A shape is a constructor's header, which is positive, or one of these with an array's length.
  private static final long POINTER_ARRAY = 0b10L << 62;
  private static final long BYTE_ARRAY = 0b11L << 62;

  private final HprofFile file;
  private final DumpClasses classes;

  /** The objects' addresses in the JVM, ascending. */
  private final long[] ids;

  /** For each of those, first its shape and then the reference to it. */
  private final long[] objects;

  private final Graph graph;
  private long edges;
  private long danglingEdges;

  /**
   * Loads a dump. The caller closes its {@link #graph}.
   *
   * @throws IllegalArgumentException if the file cannot be read, or is not a whole dump
   */
  public static HeapDump load(Path path) {
    HprofFile file = new HprofFile(path);
    return GraphBuilder.build(builder -> new HeapDump(file, builder));
  }

  private HeapDump(HprofFile file, GraphBuilder builder) {
    this.file = file;
    classes = new DumpClasses(file);
    Census census = new Census();
    file.read(census);
    ids = sortedSet(census.addresses);
    objects = new long[ids.length];
    file.read(new Shapes());
    for (int index = 0; index < objects.length; index++) {
      objects[index] = place(objects[index], builder);
    }
    file.read(new Edges());

    long[] rootIds = sortedSet(census.roots);
    long[] roots = Arrays.stream(rootIds).map(this::refOf).filter(ref -> ref != 0).toArray();
    if (roots.length == 0) {
      throw file.refusal("no root of the dump leads to an object");
    }
    graph = builder.finish(roots);
    graph.withAliases(Map.of("SmallArray", "object array", "Bytes", "primitive array"));
    graph.withNotes(
        String.format(
            Locale.ROOT,
            "loaded: %d objects of %d bytes, %d edges, %d roots",
            ids.length,
            builder.placed().bytes(),
            edges,
            roots.length),
        String.format(
            Locale.ROOT,
            "unreachable: %d of those objects, which keep their places and are not marked",
            ids.length - graph.objects()),
        String.format(
            Locale.ROOT,
            "left out: %d edges and %d roots to objects that the dump lacks, %d repeated records,"
                + " each object's edge to its class, and primitive values",
            danglingEdges,
            rootIds.length - roots.length,
            census.records - ids.length));
  }

  public Graph graph() {
    return graph;
  }

  /** The reference to the object that had this address in the JVM; null if the dump has none. */
  public long refOf(long id) {
    int index = Arrays.binarySearch(ids, id);
    return index < 0 ? Refs.NULL : objects[index];
  }

  /** Sorts and drops repeats and nulls, without the boxing of {@link LongStream#distinct}. */
  private static long[] sortedSet(LongStream.Builder values) {
    long[] sorted = values.build().toArray();
    Arrays.sort(sorted);
    int count = 0;
    for (long value : sorted) {
      if (value != 0 && (count == 0 || value != sorted[count - 1])) {
        sorted[count++] = value;
      }
    }
    return count == sorted.length ? sorted : Arrays.copyOf(sorted, count);
  }

  private static long place(long shape, GraphBuilder builder) {
    if (shape > 0) {
      return builder.constructor(shape);
    }
    long length = shape & ~BYTE_ARRAY;
    return (shape & BYTE_ARRAY) == BYTE_ARRAY
        ? builder.byteArray(length)
        : builder.pointerArray(PointerArrays.SMALL_ARRAY, (int) length);
  }

  private int indexOf(long id) {
    int index = Arrays.binarySearch(ids, id);
    if (index < 0) {
      throw file.damaged("an object has the address 0, or the file is still being written");
    }
    return index;
  }

  /** The first reading. */
  private final class Census implements HprofFile.Visitor {
    final LongStream.Builder addresses = LongStream.builder();
    final LongStream.Builder roots = LongStream.builder();
    long records;

    @Override
    public void root(long id) {
      roots.add(id);
    }

    @Override
    public void text(long id, String text) {
      classes.texts.put(id, text);
    }

    @Override
    public void className(long classId, long textId) {
      classes.names.put(classId, textId);
    }

    @Override
    public void type(long id, ClassDumpRecord record) {
      classes.add(id, record);
      count(id);
    }

    @Override
    public void instance(long id, long classId, int bytes, HprofRecordReader fields) {
      count(id);
    }

    @Override
    public void objectArray(long id, int length, HprofRecordReader elements) {
      count(id);
    }

    @Override
    public void primitiveArray(long id, long bytes) {
      count(id);
    }

    private void count(long id) {
      addresses.add(id);
      records++;
    }
  }

  /** The second reading. Of two records with one address, the first counts. */
  private final class Shapes implements HprofFile.Visitor {
    @Override
    public void type(long id, ClassDumpRecord record) {
      define(id, classes.classHeader(record));
    }

    @Override
    public void instance(long id, long classId, int bytes, HprofRecordReader fields) {
      DumpClasses.Layout layout = classes.layout(classId);
      if (layout.bytes() != bytes) {
        throw file.damaged("object 0x" + Long.toHexString(id) + " does not fit its class");
      }
      define(id, layout.header());
    }

    @Override
    public void objectArray(long id, int length, HprofRecordReader elements) {
      define(id, POINTER_ARRAY | length);
    }

    @Override
    public void primitiveArray(long id, long bytes) {
      define(id, BYTE_ARRAY | bytes);
    }

    private void define(long id, long shape) {
      int index = indexOf(id);
      if (objects[index] == 0) {
        objects[index] = shape;
      }
    }
  }

  /** The third reading. */
  private final class Edges implements HprofFile.Visitor {
    private final BitSet linked = new BitSet(ids.length);

    @Override
    public void type(long id, ClassDumpRecord record) {
      long object = claim(id);
      List<Long> targets = DumpClasses.references(record);
      for (int i = 0; object != Refs.NULL && i < targets.size(); i++) {
        link(Refs.field(object, i), targets.get(i));
      }
    }

    @Override
    public void instance(long id, long classId, int bytes, HprofRecordReader fields) {
      long object = claim(id);
      long start = fields.getBytesRead();
      List<Integer> offsets = classes.layout(classId).references();
      for (int i = 0; object != Refs.NULL && i < offsets.size(); i++) {
        fields.skip(start + offsets.get(i) - fields.getBytesRead());
        link(Refs.field(object, i), fields.readId());
      }
    }

    @Override
    public void objectArray(long id, int length, HprofRecordReader elements) {
      long array = claim(id);
      for (int i = 0; array != Refs.NULL && i < length; i++) {
        link(PointerArrays.slot(array, i), elements.readId());
      }
    }

    @Override
    public void primitiveArray(long id, long bytes) {
      linked.set(indexOf(id));
    }

    /** The object of a record, or null if an earlier record had its address. */
    private long claim(long id) {
      int index = indexOf(id);
      boolean repeated = linked.get(index);
      linked.set(index);
      return repeated ? Refs.NULL : objects[index];
    }

    private void link(long slot, long target) {
      long ref = target == 0 ? Refs.NULL : refOf(file.address(target));
      Memory.store(slot, ref);
      if (ref != Refs.NULL) {
        edges++;
      } else if (target != 0) {
        danglingEdges++;
      }
    }
  }
}
