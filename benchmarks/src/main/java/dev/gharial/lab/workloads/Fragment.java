package dev.gharial.lab.workloads;

import static dev.gharial.runtime.Mutator.NULL;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Fills one size class after another and leaves 1 object in 32 alive, so that no later phase can
 * use the holes. The size is the KiB that each phase fills.
 *
 * <p>Each survivor is in one array, and points to the survivor before it and to a random peer of
 * any phase. So moving it means changing an element and the fields of other survivors.
 */
final class Fragment extends Workload {
  private static final int PHASES = 16;
  private static final int GROUP = 32;
  private static final int NEXT = 0;
  private static final int PEER = 1;
  private static final int NUMBER = 2;

  /** Of the first phase's objects, which have 64 bytes. Each phase adds a word. */
  private static final int FIRST_WORDS = 5;

  Fragment() {
    super("fragment", /* defaultSize= */ 100_000, /* maxSize= */ 50_000_000);
  }

  @Override
  public long run(Mutator mutator, int size, long seed, Runnable afterOperation) {
    SplittableRandom random = new SplittableRandom(seed);
    int total = IntStream.range(0, PHASES).map(phase -> groups(size, phase)).sum();
    int survivors = mutator.push(mutator.newArray(total, NULL));
    int list = mutator.push(NULL);
    int kept = 0;
    for (int phase = 0; phase < PHASES; phase++) {
      Shape shape = Shape.of("Piece" + phase, 2, FIRST_WORDS + phase);
      int groups = groups(size, phase);
      for (int group = 0; group < groups; group++) {
        pushGroup(mutator, list, shape, (long) (kept + group) * GROUP);
        afterOperation.run();
      }
      // The newest objects age in the first collection, and are promoted in the second.
      mutator.collectMinor();
      mutator.collectMinor();
      for (int group = 0; group < groups; group++) {
        long survivor = popGroup(mutator, list, Workloads.draw(random, GROUP));
        keep(mutator, mutator.getRoot(survivors), kept, survivor, Workloads.draw(random, kept + 1));
        kept++;
        mutator.safepoint();
        afterOperation.run();
      }
    }
    mutator.collect();
    long checksum = 0;
    for (int index = 0; index < total; index++) {
      mutator.safepoint();
      checksum = fold(mutator, checksum, mutator.getElement(mutator.getRoot(survivors), index));
    }
    mutator.popTo(survivors);
    return checksum;
  }

  private static int groups(int size, int phase) {
    long objectBytes = (long) Long.BYTES * (1 + NUMBER + FIRST_WORDS + phase);
    return (int) Math.ceilDiv(size * 1024L, GROUP * objectBytes);
  }

  private static void pushGroup(Mutator mutator, int list, Shape shape, long firstNumber) {
    for (long number = firstNumber; number < firstNumber + GROUP; number++) {
      long piece = mutator.allocate(shape);
      mutator.setPointer(piece, NEXT, mutator.getRoot(list));
      mutator.setWord(piece, NUMBER, number);
      mutator.setWord(piece, shape.fields() - 1, number * number);
      mutator.setRoot(list, piece);
    }
  }

  /** Takes a group off the list, and returns the chosen one of it. */
  private static long popGroup(Mutator mutator, int list, int chosen) {
    long survivor = NULL;
    long piece = mutator.getRoot(list);
    for (int i = 0; i < GROUP; i++) {
      if (i == chosen) {
        survivor = piece;
      }
      piece = mutator.getPointer(piece, NEXT);
    }
    mutator.setRoot(list, piece);
    return survivor;
  }

  /** Peers form rings. The survivor joins one after {@code host}, or starts one if that is it. */
  private static void keep(Mutator mutator, long survivors, int index, long survivor, int host) {
    mutator.setElement(survivors, index, survivor);
    mutator.setPointer(survivor, NEXT, mutator.getElement(survivors, Math.max(index - 1, 0)));
    long before = mutator.getElement(survivors, host);
    mutator.setPointer(survivor, PEER, mutator.getPointer(before, PEER));
    mutator.setPointer(before, PEER, survivor);
  }

  private static long fold(Mutator mutator, long checksum, long survivor) {
    long last = mutator.getWord(survivor, mutator.shapeOf(survivor).fields() - 1);
    long next = mutator.getWord(mutator.getPointer(survivor, NEXT), NUMBER);
    long peer = mutator.getWord(mutator.getPointer(survivor, PEER), NUMBER);
    return Workloads.fold(Workloads.fold(Workloads.fold(checksum, last), next), peer);
  }
}
