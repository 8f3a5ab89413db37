package dev.gharial.runtime.stg;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.StgException;
import dev.gharial.runtime.StgProgram;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** The compiler on random programs, well formed and not. */
class CompilerProperties {
  private static final List<String> FRAGMENTS =
      List.of(
          ("( ) [ ] { } , ; ` ' \" \\ -> <- = | .. - : _ # {- -- \n \t \0 \uD800 0x 9 x Just main"
                  + " let in case of if then else do where data")
              .split(" "));

  @Property(tries = 60, shrinking = ShrinkingMode.OFF)
  void programsAgreeWithCallByNeed(
      @ForAll long seed, @ForAll boolean copying, @ForAll boolean eager) {
    Term.Generator generator = new Term.Generator(seed);
    StringBuilder source = new StringBuilder(Term.DEFINITIONS + "main = do\n");
    for (int i = 0; i < 10; i++) {
      Term term = generator.any(Term.Type.NUMBER, Map.of(), 7);
      source.append("  print ").append(term.text()).append('\n');
      long value = term.number(Map.of());
      generator.printed.append(value).append('\n');
    }
    String printed =
        Scripts.transcript(
            source.toString(),
            "-A32k",
            "-DS",
            copying ? "--copying-gc" : "--nonmoving-gc",
            eager ? "--blackholing=eager" : "--blackholing=lazy");
    assertThat(printed).as("%s", source).isEqualTo(generator.printed.toString());
  }

  @Property(tries = 20, shrinking = ShrinkingMode.OFF)
  void damagedSourceCompilesOrIsRefusedWithAPlace(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    for (var script : Scripts.read(random.nextBoolean() ? "constructs.txt" : "layout.txt")) {
      StringBuilder source = new StringBuilder(script.getPayload().source());
      for (int edits = random.nextInt(1, 4); edits > 0; edits--) {
        int at = random.nextInt(source.length() + 1);
        String gap = random.nextBoolean() ? " " : "";
        String fragment = gap + FRAGMENTS.get(random.nextInt(FRAGMENTS.size())) + gap;
        source.replace(at, at + random.nextInt(4), random.nextInt(3) == 0 ? "" : fragment);
      }
      try {
        StgProgram.compile("t.stg", source.toString());
      } catch (StgException e) {
        assertThat(e.getMessage()).as("%s", source).matches("t\\.stg:[1-9]\\d*:[1-9]\\d*: .+");
      } catch (RuntimeException e) {
        throw new AssertionError(source.toString(), e);
      }
    }
  }
}
