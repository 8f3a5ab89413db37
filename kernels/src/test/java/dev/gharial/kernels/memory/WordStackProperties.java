package dev.gharial.kernels.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.Scratch;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WordStackProperties {
  private static List<Long> newestFirst(WordStack stack) {
    List<Long> words = new ArrayList<>();
    stack.forEach(words::add);
    return words;
  }

  @Property(tries = 60)
  void twoStacksThatTradeWordsBehaveAsDeques(@ForAll long seed) {
    Random random = new Random(seed);
    Scratch chunks = new Scratch();
    List<WordStack> stacks = List.of(new WordStack(chunks), new WordStack(chunks));
    List<ArrayDeque<Long>> models = List.of(new ArrayDeque<>(), new ArrayDeque<>());
    for (int step = 0; step < 60; step++) {
      int side = random.nextInt(2);
      WordStack stack = stacks.get(side);
      ArrayDeque<Long> model = models.get(side);
      ArrayDeque<Long> otherModel = models.get(1 - side);
      int count = random.nextBoolean() ? random.nextInt(4) : 509 + random.nextInt(5);
      switch (random.nextInt(8)) {
        case 0, 1 -> {
          random.longs(count).map(word -> word | 1).forEach(model::push);
          model.stream().limit(count).toList().reversed().forEach(stack::push);
        }
        case 2, 3 -> {
          for (int i = 0; i < count; i++) {
            assertThat(stack.pop()).isEqualTo(model.isEmpty() ? 0 : model.pop());
          }
        }
        case 4 -> {
          stack.takeAll(stacks.get(1 - side));
          otherModel.reversed().forEach(model::push);
          otherModel.clear();
        }
        case 5 -> {
          long wave = Scratch.take(ChunkSource.CHUNK_BYTES);
          long end = stack.isEmpty() ? wave : stack.popInto(wave, 8L * count);
          assertThat(end > wave).isEqualTo(count > 0 && !model.isEmpty());
          for (long at = end; at != wave; at -= 8) {
            assertThat(Memory.load(at - 8)).isEqualTo(model.pop());
          }
        }
        case 6 -> {
          if (!stack.isEmpty()) {
            stack.beginChunk();
            assertThat(WordStack.room(stack.top())).isEqualTo(511 * 8);
          }
        }
        default -> {
          stack.shareWith(stacks.get(1 - side));
          var kept = new HashSet<>(newestFirst(stack));
          model.reversed().stream().filter(word -> !kept.contains(word)).forEach(otherModel::push);
          model.retainAll(kept);
        }
      }
      assertThat(newestFirst(stack)).isEqualTo(List.copyOf(model));
      assertThat(newestFirst(stacks.get(1 - side))).isEqualTo(List.copyOf(otherModel));
      if (random.nextBoolean()) {
        assertThat(stack.isEmpty()).isEqualTo(model.isEmpty());
      }
    }
    for (WordStack stack : stacks) {
      newestFirst(stack).forEach(word -> assertThat(stack.pop()).isEqualTo(word));
      assertThat(stack.isEmpty()).isTrue();
    }
    assertThat(chunks.chunksLent())
        .as("an empty chunk and a spare for each")
        .isLessThanOrEqualTo(4);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 511, 512, 5000})
  void sharingGivesTheOldestWordAndKeepsTheNewest(int words) {
    Scratch chunks = new Scratch();
    WordStack giver = new WordStack(chunks);
    WordStack taker = new WordStack(chunks);
    for (long word = 1; word <= words; word++) {
      giver.push(word);
    }
    giver.shareWith(taker);
    assertThat(newestFirst(taker)).endsWith(1L).hasSizeGreaterThanOrEqualTo(words / 2);
    assertThat(giver.pop()).isEqualTo(words);
  }
}
