package example;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;

public class Example {
  static final Shape CONS = Shape.of("Cons", 1, 1); // a pointer, then a word

  public static void main(String[] args) {
    try (Heap heap = Heap.open("-A1m", "-M256m");
        Mutator m = heap.attach()) {
      int list = m.push(Mutator.NULL); // objects move, so keep them in roots
      for (long i = 1; i <= 1_000_000; i++) {
        m.setRoot(list, m.construct(CONS, m.getRoot(list), i));
      }
      m.collect();
      long sum = 0;
      for (long cell = m.getRoot(list); cell != Mutator.NULL; cell = m.getPointer(cell, 0)) {
        sum += m.getWord(cell, 1);
      }
      System.out.println(sum + " in " + heap.statistics().liveBytes() + " live bytes");
    }
  }
}
