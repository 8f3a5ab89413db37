package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Stacks;
import dev.gharial.runtime.MachineFixture.EachMachine;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code -kb} does, and {@code -K0}. */
class StackBufferTest {
  /** More than a chunk's slack and a frame. */
  private static final long EDGE_BYTES = 512;

  @ParameterizedTest
  @CsvSource({"-kb0, 0", "-kc8k, 1024", "-kb4k, 4096"})
  void overflowMovesTheNewestFramesToTheNewChunk(String flag, long buffer) {
    List<Long> vacated = new ArrayList<>();
    MachineFixture.watch(
        "-ki8k -kc8k " + flag,
        """
        descend n = if n == 0 then do { putStrLn "bottom"; 0 } else 1 + descend (n - 1)
        main = descend 3000
        """,
        (heap, line) -> {
          for (long object : MachineFixture.reachable(heap)) {
            if (MachineFixture.typeOf(object) == ClosureType.STACK && Stacks.older(object) != 0) {
              vacated.add(Stacks.top(Stacks.older(object)) - Stacks.older(object));
            }
          }
        });
    assertThat(vacated)
        .hasSizeGreaterThan(3)
        .allSatisfy(bytes -> assertThat(bytes).isBetween(buffer, buffer + EDGE_BYTES));
  }

  @EachMachine
  void handlersUpdatesAndTransactionsWorkFromMovedFrames(String flags) {
    MachineFixture.assertPrints(
        flags + " -A256k -kc2k -kb1k",
        """
        guarded n = if n == 0 then div 1 0 else case try (\\_ -> guarded (n - 1)) of { Left e -> 1; Right x -> x + 1 }
        main = do
          print (guarded 500, foldr (+) 0 [1..2000])
          v <- newTVar 1
          print (atomically (\\_ -> do { x <- readTVar v; foldr (+) x [1..2000] }))
        """,
        "(500,2001000)",
        "2001001");
  }

  @Test
  void limitOfZeroIsNoLimit() {
    MachineFixture.assertPrints(
        "-A1m -K1k -K0", "main = print (foldr (+) 0 [1..10000])\n", "50005000");
  }
}
