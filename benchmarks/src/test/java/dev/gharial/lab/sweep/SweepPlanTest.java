package dev.gharial.lab.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.lab.sweep.SweepPlan.Slot;
import dev.gharial.lab.sweep.SweepPlan.Subject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class SweepPlanTest {
  private static SweepPlan plan(int repeats, String... axes) {
    List<Axis> varied = Arrays.stream(axes).map(Axis::parse).toList();
    return new SweepPlan(
        1, "", List.of(new Subject("kv", "")), varied, List.of("-F3"), null, null, repeats, "");
  }

  @Test
  void axesBecomeRuntimeFlagsAndSystemProperties() {
    Combination last =
        plan(1, "-A=1m,2m", "collector=copying", "--sweep=word,vector", "block=8k", "DS=off,on")
            .combinations()
            .getLast();
    assertThat(last.runtimeFlags())
        .containsExactly("-F3", "-A2m", "--copying-gc", "--sweep=vector", "-DS");
    assertThat(last.jvmOptions())
        .containsExactly("-Dgharial.blockBytes=8192", "--add-modules=jdk.incubator.vector");
  }

  @Test
  void passesAlternateInDirectionEvenWithinAShard() {
    assertThat(plan(2, "A=1m,2m,4m").slots(Shard.WHOLE))
        .extracting(Slot::combination)
        .containsExactly(0, 1, 2, 2, 1, 0);
    assertThat(plan(4, "A=1m,2m").slots(new Shard(2, 2)))
        .extracting(Slot::id)
        .containsExactly("w0-c1-r2", "w0-c0-r2", "w0-c0-r4", "w0-c1-r4");
  }

  @Test
  void shardsTakeEveryRunExactlyOnce() {
    SweepPlan plan = plan(7, "A=1m,2m", "G=2,3");
    for (int count = 1; count <= 7; count++) {
      List<Slot> taken = new ArrayList<>();
      for (int index = 1; index <= count; index++) {
        taken.addAll(plan.slots(new Shard(index, count)));
      }
      assertThat(taken).hasSize(28).containsExactlyInAnyOrderElementsOf(plan.slots(Shard.WHOLE));
    }
  }
}
