package dev.gharial.lab.model;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.Mutator;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Changes the heap behind the model's back, to see that the checks notice. */
class ModelledHeapTest {
  private static void finds(String finding, Consumer<Actor> damage) {
    try (ModelledHeap heap = new ModelledHeap(HeapOptions.parse("--warm-up=off", "-A64k"), true);
        Actor actor = heap.join()) {
      actor.setRoot(0, Allocations.link(actor, Allocations.link(actor, Twin.NULL, 1), 2));
      Reclamation.collectAndCheck(actor);
      damage.accept(actor);
      assertThatThrownBy(() -> heap.leave(actor))
          .isInstanceOf(MismatchException.class)
          .hasMessageContaining(finding);
    }
  }

  @Test
  void findsALostObject() {
    finds("being NULL", actor -> actor.mutator.setPointer(actor.root(0).ref(), 0, Mutator.NULL));
  }

  @Test
  void findsAChangedWord() {
    finds("a word field", actor -> actor.mutator.setWord(actor.root(0).ref(), 1, 3));
  }

  @Test
  void findsTwoObjectsThatBecameOne() {
    finds(
        "two became one",
        actor -> actor.mutator.setPointer(actor.root(0).ref(), 0, actor.root(0).ref()));
  }

  @Test
  void findsGarbageThatWasKept() {
    finds("live bytes", actor -> actor.mutator.newHandle(actor.mutator.newBytes(100, (byte) 0)));
  }
}
