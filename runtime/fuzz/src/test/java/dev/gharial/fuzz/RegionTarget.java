package dev.gharial.fuzz;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;

/**
 * A saved compact region, as it is and with its length and checksum repaired. It is refused in one
 * line with nothing allocated, or it loads as what {@link RegionModel} reads in it, survives a
 * checked collection, and is the same once saved and loaded again.
 */
public final class RegionTarget implements Target {
  private static final Path FILE = Path.of("input.region");
  private static final int SEEDS = 24;
  private static final List<String> LAYOUTS =
      List.of("", "w", "pp", "pw", "wpwp", "wp".repeat(33), "w".repeat(255) + "p");

  /** One heap for all inputs, so that each meets what the others left behind. */
  private static final class Shared {
    static final Heap HEAP = open();
    static final Mutator MUTATOR = HEAP.attach();
  }

  private static Heap open() {
    return Heap.open(
        "-A32k", "-DS", "--poison", "--warm-up=off", "--prefault=off", "--collector-thread=off");
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    byte[] repaired = repaired(input);
    if (!Arrays.equals(input, repaired) && loads(input)) {
      throw new AssertionError("a file with a wrong length or checksum was loaded");
    }
    if (loads(repaired)) {
      requireAsInFile(repaired);
    }
  }

  private static byte[] repaired(byte[] input) {
    if (input.length < RegionModel.TRAILER_BYTES) {
      return input;
    }
    ByteBuffer file = ByteBuffer.wrap(input.clone());
    file.position(input.length - RegionModel.TRAILER_BYTES).putLong(input.length);
    CRC32C checksum = new CRC32C();
    checksum.update(file.array(), 0, file.position());
    return file.putInt((int) checksum.getValue()).array();
  }

  /** Pushes the root, if the file is accepted. */
  private static boolean loads(byte[] content) throws IOException {
    Files.write(FILE, content);
    long allocated = Shared.HEAP.statistics().allocatedBytes();
    try {
      Shared.MUTATOR.push(Shared.MUTATOR.compactRegions().load(FILE));
      return true;
    } catch (IOException e) {
      Messages.requireOneLine(e, IOException.class);
      if (!String.valueOf(e.getMessage()).startsWith("cannot load " + FILE + ": ")
          || Shared.HEAP.statistics().allocatedBytes() != allocated) {
        throw new AssertionError("the refusal names no file, or changed the heap", e);
      }
      return false;
    }
  }

  private static void requireAsInFile(byte[] content) throws IOException {
    Mutator mutator = Shared.MUTATOR;
    List<String> expected = RegionModel.ofFile(content);
    mutator.collect();
    requireEqual("loaded", RegionModel.ofHeap(mutator, mutator.getRoot(0)), expected);
    mutator.compactRegions().save(mutator.pop(), FILE);
    long again = mutator.compactRegions().load(FILE);
    requireEqual("saved and loaded again", RegionModel.ofHeap(mutator, again), expected);
  }

  private static void requireEqual(String how, List<String> found, List<String> expected) {
    if (!found.equals(expected)) {
      throw new AssertionError(expected + " was " + how + " as " + found);
    }
  }

  @Override
  public String name() {
    return "region";
  }

  @Override
  public List<String> packages() {
    return List.of("compact");
  }

  @Override
  public int mostBytes() {
    return 8192;
  }

  /** Random graphs of every kind of object, with sharing and cycles. */
  @Override
  public List<byte[]> seeds(Path checkout, Path scratch) throws IOException {
    List<byte[]> seeds = new ArrayList<>();
    SplittableRandom random = new SplittableRandom(1);
    try (Heap heap = open();
        Mutator mutator = heap.attach()) {
      for (int seed = 0; seed < SEEDS; seed++) {
        int region = mutator.push(mutator.compactRegions().create());
        int root = mutator.push(mutator.allocate(Shape.of("Röot", "pwp").numbered(seed)));
        for (int left = seed / 2; left > 0; left--) {
          mutator.push(newObject(mutator, random, root));
        }
        mutator.setPointer(mutator.getRoot(root), 0, mutator.getRoot(mutator.rootCount() - 1));
        mutator.setPointer(mutator.getRoot(root), 2, anyFrom(mutator, random, root));
        long copy =
            mutator.compactRegions().addWithSharing(mutator.getRoot(region), mutator.getRoot(root));
        mutator.compactRegions().save(copy, scratch.resolve(FILE));
        seeds.add(Files.readAllBytes(scratch.resolve(FILE)));
        mutator.popTo(region);
      }
    }
    return seeds;
  }

  private static long anyFrom(Mutator mutator, SplittableRandom random, int firstRoot) {
    return mutator.getRoot(random.nextInt(firstRoot, mutator.rootCount()));
  }

  private static long newObject(Mutator mutator, SplittableRandom random, int firstRoot) {
    int kind = random.nextInt(5);
    int length = random.nextInt(20);
    if (kind == 0) {
      return mutator.newBytes(length, (byte) length);
    }
    if (kind <= 2) {
      long element = anyFrom(mutator, random, firstRoot);
      long array =
          kind == 1 ? mutator.newArray(length, element) : mutator.newSmallArray(length, element);
      mutator.freeze(array);
      return array;
    }
    Shape shape = Shape.of("Node", LAYOUTS.get(random.nextInt(LAYOUTS.size()))).numbered(length);
    long node = mutator.allocate(shape);
    for (int field = 0; field < shape.fields(); field++) {
      if (shape.isPointer(field)) {
        mutator.setPointer(node, field, anyFrom(mutator, random, firstRoot));
      } else {
        mutator.setWord(node, field, random.nextLong());
      }
    }
    return node;
  }

  /** Kinds, small counts, and the edges of each limit. */
  @Override
  public List<byte[]> dictionary(Path checkout) {
    return IntStream.of(-4, -3, -2, -1, 0, 1, 2, 7, 255, 65_536, 1 << 28, Integer.MAX_VALUE)
        .mapToObj(number -> ByteBuffer.allocate(Integer.BYTES).putInt(number).array())
        .toList();
  }
}
