package dev.gharial.kernels.evacuate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.RandomGraph;
import dev.gharial.kernels.Scratch;
import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.alloc.SegmentAllocator;
import dev.gharial.kernels.alloc.SegmentSource;
import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.WordStack;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScavengerTest {
  private static final int OLD = Spaces.AGED + 1;

  private static final int AGED_SPACE = Spaces.ofLevel(Spaces.AGED) | Spaces.CONDEMNED;
  private static final long PAIR =
      InfoTables.pointersFirst("Pair", ClosureType.CONSTRUCTOR, 0, 2, 0);

  private static final long BOX = InfoTables.pointersFirst("Box", ClosureType.CONSTRUCTOR, 0, 0, 1);

  private final BumpAllocator farRange = new BumpAllocator();
  private final Map<Integer, BumpAllocator> ranges = new HashMap<>();
  private final Scratch chunks = new Scratch();
  private final RememberedSet remembered = new RememberedSet(chunks);

  private static final class Blocks implements ToSpace, SegmentSource {
    @Override
    public void refill(BumpAllocator allocator, int level) {
      long chunk = segmentIn(Spaces.ofLevel(level));
      allocator.setRange(chunk, chunk + Geometry.SEGMENT_BYTES);
    }

    @Override
    public boolean retain(long address, int level) {
      Spaces.set(address, Spaces.ofLevel(level) | Spaces.IMMOVABLE);
      return true;
    }

    @Override
    public long takeActive(int sizeClass) {
      return 0;
    }

    @Override
    public long takeFree(int sizeClass) {
      return segmentIn(Spaces.ofLevel(OLD));
    }

    @Override
    public void retire(long segment) {}
  }

  private static long segmentIn(int space) {
    long segment = Scratch.segment();
    Spaces.setSegment(segment, space);
    return segment;
  }

  private Evacuator evacuator(boolean nonmoving) {
    Blocks blocks = new Blocks();
    Evacuator evacuator = new Evacuator(blocks, OLD, chunks);
    if (nonmoving) {
      evacuator.promoteInto(new SegmentAllocator(SizeClasses.DENSE, MarkBitmap.BYTE, blocks));
    }
    return evacuator;
  }

  private static void drain(Scavenger scavenger, int budget) {
    boolean done = false;
    while (!done) {
      done = scavenger.drain(budget);
    }
  }

  /** Returns what the roots hold afterwards. */
  private static long[] scavenge(Scavenger scavenger, int budget, long... roots) {
    long slots = Scratch.segment();
    IntStream.range(0, roots.length).forEach(i -> Memory.store(slots + 8L * i, roots[i]));
    scavenger.scavengeRoots(slots, slots + 8L * roots.length);
    drain(scavenger, budget);
    return LongStream.range(0, roots.length).map(i -> Memory.load(slots + 8 * i)).toArray();
  }

  private static long[] words(long address, int bytes) {
    return LongStream.range(0, bytes / 8).map(i -> Memory.load(address + 8 * i)).toArray();
  }

  /** The reference, with its tag, that an object's forwarding header leads to. */
  private static long forwarded(long ref) {
    return ref == Refs.NULL
        ? ref
        : Memory.load(Refs.address(ref)) - Header.FORWARDED + Refs.tag(ref);
  }

  static Stream<Arguments> loopsAndDestinations() {
    return Stream.of(CopyLoop.values())
        .flatMap(
            loop ->
                Stream.of(
                    Arguments.of(loop, 0, false, 256),
                    Arguments.of(loop, 0, false, 1),
                    Arguments.of(loop, 1, false, 7),
                    Arguments.of(loop, 1, true, 256),
                    Arguments.of(loop, 1, true, 2)));
  }

  @ParameterizedTest
  @MethodSource("loopsAndDestinations")
  void copiesEachReachableObjectOnceWithItsTagsAndWords(
      CopyLoop loop, int generation, boolean nonmoving, int budget) {
    RandomGraph graph = new RandomGraph(budget, 5000);
    graph.segments.forEach(segment -> Spaces.setSegment(segment, Spaces.NURSERY_SPACE));
    List<long[]> before = graph.nodes.stream().map(n -> words(n.address(), n.bytes())).toList();
    Set<Integer> reachable = graph.reachable();
    assertThat(reachable).hasSizeBetween(500, 4500);
    long[] roots = IntStream.of(graph.roots).mapToLong(graph::refOf).toArray();
    Evacuator evacuator = evacuator(nonmoving);
    evacuator.setLeastLevel(Spaces.levelOfGeneration(generation));

    long[] moved = scavenge(loop.newScavenger(evacuator, remembered, true), budget, roots);

    assertThat(moved).isEqualTo(LongStream.of(roots).map(ScavengerTest::forwarded).toArray());
    assertThat(evacuator.takeCopiedBytes()).isEqualTo(graph.bytesOf(reachable));
    for (int i = 0; i < graph.nodes.size(); i++) {
      RandomGraph.Node node = graph.nodes.get(i);
      long[] expected = before.get(i);
      long address = node.address();
      if (reachable.contains(i)) {
        address = forwarded(address);
        assertThat(Spaces.level(address)).isEqualTo(Spaces.levelOfGeneration(generation));
        for (int offset : node.offsets()) {
          expected[offset / 8] = forwarded(expected[offset / 8]);
        }
      }
      assertThat(words(address, node.bytes())).isEqualTo(expected);
    }
    assertThat(rememberedEntries()).isEmpty();
  }

  @Test
  void largeObjectStaysWhereItIsAndHasItsSlotsScavenged() {
    long young = youngBytes();
    long array = largeArray(Spaces.NURSERY_SPACE);
    Memory.store(PointerArrays.slot(array, 0), array);
    Memory.store(PointerArrays.slot(array, 2999), young);

    long[] moved =
        scavenge(CopyLoop.WAVES.newScavenger(evacuator(false), remembered, true), 16, array, array);

    assertThat(moved).containsExactly(array, array);
    assertThat(Spaces.level(array)).isEqualTo(Spaces.AGED);
    assertThat(Memory.load(PointerArrays.slot(array, 0))).isEqualTo(array);
    assertThat(Memory.load(PointerArrays.slot(array, 2999))).isEqualTo(forwarded(young));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void cardStaysRememberedUnlessItsReferentIsPromotedEagerly(boolean eager) {
    long young = youngBytes();
    long array = largeArray(Spaces.ofLevel(OLD));
    Memory.store(PointerArrays.slot(array, 2000), young);
    remembered.rememberCard(array, 2000);
    WordStack entries = new WordStack(chunks);
    remembered.moveTo(entries);
    Scavenger scavenger = CopyLoop.WAVES.newScavenger(evacuator(true), remembered, eager);

    while (scavenger.scavengeRemembered(entries)) {
      drain(scavenger, 16);
    }

    long slice = PointerArrays.slice(array, 2000 / PointerArrays.CARD_ELEMENTS);
    assertThat(Memory.load(PointerArrays.slot(array, 2000))).isEqualTo(forwarded(young));
    assertThat(Spaces.level(forwarded(young))).isEqualTo(eager ? OLD : Spaces.AGED);
    assertThat(rememberedEntries()).isEqualTo(eager ? List.of() : List.of(slice));
  }

  static Stream<Arguments> loopsAndCollectors() {
    return Stream.of(CopyLoop.values())
        .flatMap(loop -> Stream.of(Arguments.of(loop, false), Arguments.of(loop, true)));
  }

  @ParameterizedTest
  @MethodSource("loopsAndCollectors")
  void eachReferentGoesToItsOwnNextLevelOrAsFarAsItsHolder(CopyLoop loop, boolean nonmoving) {
    long belowAged = pair(Spaces.NURSERY_SPACE, Refs.NULL, Refs.NULL);
    long aged = pair(AGED_SPACE, belowAged, Refs.NULL);
    long young = pair(Spaces.NURSERY_SPACE, Refs.NULL, Refs.NULL);
    long root = pair(Spaces.NURSERY_SPACE, aged, young);
    Evacuator evacuator = evacuator(nonmoving);

    scavenge(loop.newScavenger(evacuator, remembered, true), 16, root);

    assertThat(Stream.of(root, aged, belowAged, young).map(ref -> Spaces.level(forwarded(ref))))
        .containsExactly(Spaces.AGED, OLD, OLD, Spaces.AGED);
    assertThat(evacuator.takeCopiedBytes()).isEqualTo(4 * 24);
    assertThat(evacuator.takeRecopiedBytes()).isEqualTo(24);
    assertThat(rememberedEntries()).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("loopsAndCollectors")
  void promotedHolderOfWhatWasAlreadyAgedIsRemembered(CopyLoop loop, boolean nonmoving) {
    long young = pair(Spaces.NURSERY_SPACE, Refs.NULL, Refs.NULL);
    long holder = pair(AGED_SPACE, Refs.NULL, young);

    scavenge(loop.newScavenger(evacuator(nonmoving), remembered, true), 16, young, holder);

    assertThat(Memory.load(Refs.field(forwarded(holder), 1))).isEqualTo(forwarded(young));
    assertThat(rememberedEntries()).containsExactly(Refs.address(forwarded(holder)));
  }

  @ParameterizedTest
  @MethodSource("loopsAndCollectors")
  void scatteredHoldersOfWhatWasAlreadyAgedAreAllRemembered(CopyLoop loop, boolean nonmoving) {
    long young = pair(Spaces.NURSERY_SPACE, Refs.NULL, Refs.NULL);
    long[] holders = new long[2000];
    long[] roots = new long[holders.length + 1];
    roots[0] = young;
    for (int i = 0; i < holders.length; i++) {
      holders[i] = pair(AGED_SPACE, farLeaf(), young);
      Memory.store(Refs.address(holders[i]), PAIR | Header.DIRTY);
      roots[i + 1] = pair(AGED_SPACE, holders[i], Refs.NULL);
    }

    scavenge(loop.newScavenger(evacuator(nonmoving), remembered, true), 16, roots);

    assertThat(rememberedEntries())
        .containsExactlyInAnyOrderElementsOf(
            LongStream.of(holders).map(ref -> Refs.address(forwarded(ref))).boxed().toList());
  }

  @ParameterizedTest
  @MethodSource("loopsAndCollectors")
  void scatteredReferentsEachGoToTheirOwnNextLevel(CopyLoop loop, boolean nonmoving) {
    long[] leaves = new long[2000];
    long[] roots = new long[leaves.length];
    for (int i = 0; i < leaves.length; i++) {
      leaves[i] = pair(i % 7 == 0 ? AGED_SPACE : Spaces.NURSERY_SPACE, farLeaf(), Refs.NULL);
      roots[i] = pair(i % 5 == 0 ? AGED_SPACE : Spaces.NURSERY_SPACE, leaves[i], Refs.NULL);
    }

    scavenge(loop.newScavenger(evacuator(nonmoving), remembered, true), 16, roots);

    for (int i = 0; i < leaves.length; i++) {
      assertThat(Spaces.level(forwarded(leaves[i])))
          .isEqualTo(i % 7 == 0 || i % 5 == 0 ? OLD : Spaces.AGED);
    }
    assertThat(rememberedEntries()).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("loopsAndCollectors")
  void valueOfAnAgedThunkTakesItsPlaceAndIsOnlyAged(CopyLoop loop, boolean nonmoving) {
    long value = pair(Spaces.NURSERY_SPACE, Refs.NULL, Refs.NULL);
    long thunk = segmentIn(AGED_SPACE);
    Memory.store(thunk, Thunks.INDIRECTION);
    Memory.store(Thunks.indirecteeSlot(thunk), value);
    long root = pair(Spaces.NURSERY_SPACE, thunk, thunk);
    Evacuator evacuator = evacuator(nonmoving);

    scavenge(loop.newScavenger(evacuator, remembered, true), 16, root);

    assertThat(words(Refs.field(forwarded(root), 0), 16)).containsOnly(forwarded(value));
    assertThat(Spaces.level(forwarded(value))).isEqualTo(Spaces.AGED);
    assertThat(evacuator.takeCopiedBytes()).isEqualTo(2 * 24);
  }

  @ParameterizedTest
  @MethodSource("loopsAndCollectors")
  void slotsThatFillSeveralChunksOfTheStackAreAllScavenged(CopyLoop loop, boolean nonmoving) {
    int links = 3000;
    long list = Refs.NULL;
    for (int i = 0; i < links; i++) {
      list = pair(AGED_SPACE, list, pair(AGED_SPACE, Refs.NULL, Refs.NULL));
    }

    long link = scavenge(loop.newScavenger(evacuator(nonmoving), remembered, true), 16, list)[0];

    for (int i = 0; i < links; i++, link = Memory.load(Refs.field(link, 0))) {
      assertThat(Spaces.of(Memory.load(Refs.field(link, 1)))).isEqualTo(Spaces.ofLevel(OLD));
    }
    assertThat(link).isEqualTo(Refs.NULL);
  }

  /** A young object that is far from every pair, and makes a heap look scattered. */
  private long farLeaf() {
    if (!farRange.fits(16)) {
      long segment = segmentIn(Spaces.NURSERY_SPACE);
      farRange.setRange(segment + 8192, segment + Geometry.SEGMENT_BYTES - 8192);
    }
    long leaf = farRange.take(16);
    Memory.store(leaf, BOX);
    return leaf + 1;
  }

  private long pair(int space, long first, long second) {
    BumpAllocator range = ranges.computeIfAbsent(space, absent -> new BumpAllocator());
    if (!range.fits(24)) {
      long segment = segmentIn(space);
      range.setRange(segment, segment + Geometry.SEGMENT_BYTES);
    }
    long pair = range.take(24);
    Memory.store(pair, PAIR);
    Memory.store(Refs.field(pair, 0), first);
    Memory.store(Refs.field(pair, 1), second);
    return pair + 1;
  }

  private List<Long> rememberedEntries() {
    List<Long> entries = new ArrayList<>();
    remembered.forEach(entries::add);
    return entries;
  }

  private static long youngBytes() {
    long bytes = segmentIn(Spaces.NURSERY_SPACE);
    ByteArrays.initialize(bytes, 8);
    return bytes;
  }

  private static long largeArray(int space) {
    long array = Scratch.segment();
    Spaces.set(array, space | Spaces.IMMOVABLE);
    Descriptors.setBlocks(array, Geometry.SEGMENT_BLOCKS);
    Descriptors.setHeads(array);
    PointerArrays.initialize(array, PointerArrays.ARRAY, 3000, Refs.NULL);
    return array;
  }
}
