package dev.gharial.runtime.weak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.BlockAllocator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The index against a map of sets. An entry is a header, a key and a link. */
class AddressIndexProperties {
  private static final int ENTRIES = 6000;
  private static final int ENTRY_BYTES = 24;

  private static long keyOf(long entry) {
    return Memory.load(Refs.field(entry, 0));
  }

  @Property(tries = 20)
  void behavesLikeAMapOfSets(@ForAll long seed) {
    Random random = new Random(seed);
    long stride = 8L << random.nextInt(20);
    int keys = 1 << random.nextInt(4, 14);
    try (BlockAllocator blocks = new BlockAllocator(null)) {
      long entries = blocks.allocate((int) Geometry.blocksFor(ENTRIES * ENTRY_BYTES));
      AddressIndex index = new AddressIndex(blocks, 1, AddressIndexProperties::keyOf);
      for (int round = 0; round < 2; round++) {
        Map<Long, Set<Long>> model = new HashMap<>();
        for (int i = 0; i < ENTRIES; i++) {
          long entry = entries + i * ENTRY_BYTES;
          Memory.store(Refs.field(entry, 0), stride * (1 + random.nextInt(keys)));
          index.add(entry);
          model.computeIfAbsent(keyOf(entry), key -> new HashSet<>()).add(entry);
          long key = stride * (1 + random.nextInt(keys));
          Set<Long> expected = model.getOrDefault(key, Set.of());
          boolean removes = random.nextInt(4) == 0;
          long found = removes ? index.remove(key) : index.find(key);
          assertThat(found == 0 ? expected.isEmpty() : expected.contains(found)).isTrue();
          if (removes && found != 0) {
            model.get(key).remove(found);
          }
        }
        for (int bucket = 0; bucket < index.buckets(); bucket++) {
          index.retain(bucket, entry -> entry % 5 != 0);
        }
        List<Long> left =
            model.values().stream()
                .flatMap(Set::stream)
                .filter(entry -> entry % 5 != 0)
                .sorted()
                .toList();
        List<Long> seen = new ArrayList<>();
        index.forEach(seen::add);
        assertThat(seen.stream().sorted().toList()).isEqualTo(left);
        assertThat(
                LongStream.generate(index::dismantle)
                    .takeWhile(entry -> entry != 0)
                    .sorted()
                    .boxed()
                    .toList())
            .isEqualTo(left);
        assertThat(index.isEmpty()).isTrue();
        assertThat(index.buckets()).isZero();
      }
    }
  }
}
