package dev.gharial.runtime.machine;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Frames;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.code.Constant;
import dev.gharial.runtime.code.Headers;
import dev.gharial.runtime.code.Op;
import dev.gharial.runtime.code.Program;
import dev.gharial.runtime.code.Static;
import dev.gharial.runtime.objects.Constructors;
import dev.gharial.runtime.objects.StaticArea;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Makes a program's static objects, reference tables and frame descriptors in a heap.
 *
 * <p>Only what can lead to a CAF is put in a reference table, or ever traced. The rest is inert.
 */
final class Loader {
  private static final int TABLE_FIELDS = 64;

  private final Program program;
  private final StaticArea statics;
  private final BlockAllocator blocks;
  private final Map<Static, Long> refs = new HashMap<>();
  private final Set<Static> leadToCafs = new HashSet<>();
  private final Map<List<Long>, Long> tables = new HashMap<>();
  private final BumpAllocator descriptors = new BumpAllocator();

  private Loader(Program program, StaticArea statics, BlockAllocator blocks) {
    this.program = program;
    this.statics = statics;
    this.blocks = blocks;
  }

  static Image load(Program program, StaticArea statics, BlockAllocator blocks) {
    return new Loader(program, statics, blocks).load();
  }

  private Image load() {
    List<Static> all = findStatics();
    all.forEach(object -> refs.put(object, allocate(object)));
    all.forEach(this::link);
    Image image = new Image(program);
    Arrays.setAll(image.constants, index -> word(program.constants().get(index)));
    program.entries().forEach((entry, object) -> image.entries[entry.ordinal()] = ref(object));
    for (Builtin constructor : Builtin.values()) {
      if (constructor.fields == 0) {
        image.nullaries[constructor.ordinal()] =
            statics.allocateInert(constructor.header) + constructor.tag;
      }
    }
    describeBuiltInFrames(image);
    return image;
  }

  /** Lists the static objects, and finds those that lead to a CAF. */
  private List<Static> findStatics() {
    Set<Static> found = new LinkedHashSet<>(program.entries().values());
    for (Constant constant : program.constants()) {
      if (constant instanceof Constant.Reference reference) {
        found.add(reference.target());
      }
    }
    List<Static> all = new ArrayList<>(found);
    Map<Static, List<Static>> referrers = new HashMap<>();
    for (int i = 0; i < all.size(); i++) {
      for (Static target : all.get(i).references) {
        referrers.computeIfAbsent(target, ignored -> new ArrayList<>()).add(all.get(i));
        if (found.add(target)) {
          all.add(target);
        }
      }
    }
    ArrayDeque<Static> pending =
        new ArrayDeque<>(all.stream().filter(each -> each.kind == Static.Kind.CAF).toList());
    while (!pending.isEmpty()) {
      Static next = pending.pop();
      if (leadToCafs.add(next)) {
        pending.addAll(referrers.getOrDefault(next, List.of()));
      }
    }
    return all;
  }

  private long allocate(Static object) {
    long header =
        switch (object.kind) {
          case CODE -> Headers.BYTE_CODE;
          case FUNCTION -> Headers.function(object.arity, 0);
          case CAF -> StaticArea.CAF;
          case NUMBER -> Builtin.INT.header;
          case NULLARY -> object.value;
        };
    long address =
        leadToCafs.contains(object) ? statics.allocate(header) : statics.allocateInert(header);
    return address + Closures.tag(header);
  }

  private void link(Static object) {
    long ref = ref(object);
    switch (object.kind) {
      case CODE -> {
        Memory.store(Refs.field(ref, Headers.CODE_REFERENCES), table(object.references));
        Memory.store(Refs.field(ref, Headers.CODE_ENTRY), object.value);
        Memory.store(Refs.field(ref, Headers.CODE_ARITY), object.arity);
      }
      case FUNCTION -> Memory.store(Refs.field(ref, 0), ref(object.references.iterator().next()));
      case CAF -> StaticArea.setCode(ref, ref(object.references.iterator().next()));
      case NUMBER -> Memory.store(Refs.field(ref, 0), object.value);
      case NULLARY -> {}
    }
  }

  private long ref(Static object) {
    return Objects.requireNonNull(refs.get(object));
  }

  private long table(Set<Static> references) {
    return table(references.stream().filter(leadToCafs::contains).map(this::ref).sorted().toList());
  }

  /** A table of one object is that object, and a long one is a tree of short ones. */
  private long table(List<Long> members) {
    if (members.size() <= 1) {
      return members.isEmpty() ? Refs.NULL : members.getFirst();
    }
    if (members.size() > TABLE_FIELDS) {
      List<Long> parts = new ArrayList<>();
      for (int from = 0; from < members.size(); from += TABLE_FIELDS) {
        parts.add(table(members.subList(from, Math.min(from + TABLE_FIELDS, members.size()))));
      }
      return table(parts);
    }
    return tables.computeIfAbsent(
        members,
        ignored -> {
          long header = Constructors.header("SRT", "p".repeat(members.size()), 0);
          long table = statics.allocate(header);
          for (int i = 0; i < members.size(); i++) {
            Memory.store(Refs.field(table, i), members.get(i));
          }
          return table + Closures.tag(header);
        });
  }

  private long word(Constant constant) {
    return switch (constant) {
      case Constant.Word word -> word.value();
      case Constant.Reference reference -> ref(reference.target());
      case Constant.FrameLayout frame ->
          describe(frame.words(), frame.pointers(), table(frame.references()), frame.returnTo());
    };
  }

  private void describeBuiltInFrames(Image image) {
    Map.of(
            Op.UPDATE, "p",
            Op.CLAIMED_UPDATE, "p",
            Op.SELECT, "w",
            Op.CATCH, "pw",
            Op.UNDERFLOW, "",
            Op.STOP, "",
            Op.RESTORE_MASK, "w",
            Op.ATOMICALLY, "p",
            Op.CATCH_RETRY, "pp",
            Op.CATCH_STM, "pp")
        .forEach((op, layout) -> image.frames[op] = describe(op, layout));
    Arrays.setAll(image.argumentFrames, count -> describe(Op.ARGUMENTS, "w" + "p".repeat(count)));
  }

  private long describe(int op, String layout) {
    BitSet pointers = new BitSet();
    for (int i = 0; i < layout.length(); i++) {
      pointers.set(1 + i, layout.charAt(i) == 'p');
    }
    return describe(1 + layout.length(), pointers, Refs.NULL, op);
  }

  private long describe(int words, BitSet pointers, long references, int returnTo) {
    long bytes = Frames.descriptorBytes(words);
    if (!descriptors.fits(bytes)) {
      long size = Geometry.blocksFor(bytes);
      long group = blocks.allocateMetadata((int) size);
      descriptors.setRange(group, group + size * Geometry.BLOCK_BYTES);
    }
    return Frames.describe(descriptors.take(bytes), words, pointers, references, returnTo);
  }
}
