package dev.gharial.lab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.memory.Padded;
import dev.gharial.runtime.blocks.GroupList;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openjdk.jol.vm.VM;

/**
 * Each thread has its own objects of these classes, and the JVM may put two of them side by side.
 * Their written fields are then a line apart only if each has a line of padding in front.
 */
class FalseSharingTest {
  private static final int LINE_BYTES = 64;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "kernels.memory.WordStack",
        "kernels.alloc.BumpAllocator",
        "kernels.alloc.SegmentAllocator$Current",
        "kernels.evacuate.Evacuator",
        "kernels.evacuate.WaveScavenger",
        "kernels.evacuate.DepthFirstCopier",
        "kernels.evacuate.WaveCopier",
        "kernels.evacuate.PendingSlots",
        "kernels.mark.FifoMarker",
        "kernels.mark.BatchMarker",
        "runtime.copying.Nursery",
        "runtime.mutator.Capability",
        "runtime.mutator.RootStack",
        "runtime.mutator.Registers",
        "runtime.nonmoving.UpdateRememberedSet",
        "runtime.threads.WorkPool$Shelf",
        "runtime.machine.Interpreter",
        "runtime.machine.Sparks$Pool"
      })
  void fieldsThatOneThreadWritesAreALineFromAnyOtherObject(String name) throws Exception {
    assertThat(firstWrittenOffset(Class.forName("dev.gharial." + name)))
        .isGreaterThanOrEqualTo(LINE_BYTES);
  }

  @Test
  void classWithoutPaddingWouldFail() {
    assertThat(firstWrittenOffset(GroupList.class)).isLessThan(LINE_BYTES);
  }

  private static long firstWrittenOffset(Class<?> type) {
    return Stream.<Class<?>>iterate(
            type, each -> each != Padded.class && each != Object.class, Class::getSuperclass)
        .flatMap(each -> Stream.of(each.getDeclaredFields()))
        .filter(FalseSharingTest::isWritten)
        .mapToLong(VM.current()::fieldOffset)
        .min()
        .orElseThrow();
  }

  private static boolean isWritten(Field field) {
    return !Modifier.isStatic(field.getModifiers()) && !Modifier.isFinal(field.getModifiers());
  }
}
