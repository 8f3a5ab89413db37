package dev.gharial.lab.graphs;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.memory.Memory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import shark.HprofRecord.HeapDumpRecord.ObjectRecord.ClassDumpRecord;
import shark.HprofRecord.HeapDumpRecord.ObjectRecord.ClassDumpRecord.FieldRecord;
import shark.HprofRecord.HeapDumpRecord.ObjectRecord.ClassDumpRecord.StaticFieldRecord;
import shark.PrimitiveType;
import shark.ValueHolder;

/**
 * The classes of a dump, as constructors: a word for each reference, and then the other fields
 * packed into whole words.
 */
final class DumpClasses {
  /**
   * The instances of a class.
   *
   * @param bytes the length of an instance's fields in the dump
   * @param references where each reference lies among those bytes
   */
  record Layout(long header, int bytes, List<Integer> references) {}

  private final HprofFile file;
  private final Map<Long, ClassDumpRecord> records = new HashMap<>();
  private final Map<Long, Layout> layouts = new HashMap<>();

  final Map<Long, String> texts = new HashMap<>();

  /** For each class, which of the {@link #texts} is its name. */
  final Map<Long, Long> names = new HashMap<>();

  DumpClasses(HprofFile file) {
    this.file = file;
  }

  void add(long id, ClassDumpRecord record) {
    records.putIfAbsent(id, record);
  }

  /** Call it once every class has been added. */
  Layout layout(long classId) {
    return layouts.computeIfAbsent(classId, this::layOut);
  }

  private Layout layOut(long classId) {
    List<Integer> references = new ArrayList<>();
    int bytes = 0;
    long id = classId;
    for (int depth = 0; id != 0; depth++) {
      ClassDumpRecord record = records.get(id);
      if (record == null || depth == records.size()) {
        throw file.damaged("class 0x" + Long.toHexString(id) + " is missing, or extends itself");
      }
      for (FieldRecord field : record.getFields()) {
        if (field.getType() == PrimitiveType.REFERENCE_HPROF_TYPE) {
          references.add(bytes);
          bytes += file.idBytes();
        } else {
          bytes += primitiveBytes(field.getType());
        }
      }
      id = file.address(record.getSuperclassId());
    }
    int pointers = references.size();
    String name = texts.getOrDefault(names.getOrDefault(classId, 0L), "unnamed class");
    return new Layout(
        header(name.replace('/', '.'), pointers, bytes - pointers * file.idBytes()),
        bytes,
        references);
  }

  /** What the class object itself refers to. */
  static List<Long> references(ClassDumpRecord record) {
    List<Long> ids = new ArrayList<>();
    ids.add(record.getSuperclassId());
    ids.add(record.getClassLoaderId());
    ids.add(record.getSignersId());
    ids.add(record.getProtectionDomainId());
    for (StaticFieldRecord field : record.getStaticFields()) {
      if (field.getValue() instanceof ValueHolder.ReferenceHolder reference) {
        ids.add(reference.getValue());
      }
    }
    return ids;
  }

  /** The header of the class object itself, which holds the static fields. */
  long classHeader(ClassDumpRecord record) {
    int bytes = 0;
    for (StaticFieldRecord field : record.getStaticFields()) {
      if (field.getType() != PrimitiveType.REFERENCE_HPROF_TYPE) {
        bytes += primitiveBytes(field.getType());
      }
    }
    return header("java.lang.Class", references(record).size(), bytes);
  }

  private int primitiveBytes(int type) {
    Integer bytes = PrimitiveType.Companion.getByteSizeByHprofType().get(type);
    if (bytes == null) {
      throw file.damaged("a field has the unknown type " + type);
    }
    return bytes;
  }

  private static long header(String name, int pointers, int primitiveBytes) {
    int words = Math.ceilDiv(primitiveBytes, Memory.WORD_BYTES);
    return new GraphBuilder.Shape(name, ClosureType.CONSTRUCTOR, 0, pointers, words).header();
  }
}
