package dev.gharial.fuzz;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapExhaustedException;
import dev.gharial.runtime.StgException;
import dev.gharial.runtime.StgProgram;
import dev.gharial.runtime.machine.Primitives;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A {@code .stg} file. It is refused in one line that names a place in it, or it compiles. Then it
 * runs for a moment with the heap checker on, and may fail only as {@link StgProgram#run} says.
 */
public final class ProgramTarget implements Target {
  private static final Path FILE = Path.of("input.stg");
  private static final Pattern PLACE = Pattern.compile("input\\.stg:([1-9]\\d*):[1-9]\\d*: .+");
  private static final long RUN_MILLIS = 20;

  private static final String PRELUDE =
      "runtime/src/main/resources/dev/gharial/runtime/stg/prelude.stg";
  private static final String SCRIPTS = "runtime/src/test/resources/dev/gharial/runtime/stg";
  private static final String SYNTAX =
      "data let in case of if then else do where _ = \\ -> <- | .. {- -} -- ( ) [ ] { } , ; ` : $"
          + " && || == + - * () [] (,) 0x 'a' \"s\" \\1114111 9223372036854775807 main λ";

  public static void fuzzerTestOneInput(byte[] input) throws IOException, InterruptedException {
    StgProgram program;
    try {
      program = StgProgram.compile(Files.write(FILE, input));
    } catch (StgException e) {
      Messages.requireOneLine(e, StgException.class);
      Matcher place = PLACE.matcher(String.valueOf(e.getMessage()));
      if (!place.matches() || Integer.parseInt(place.group(1)) > mostLines(input)) {
        throw new AssertionError("the message names no place in the file", e);
      }
      return;
    }
    runBriefly(program);
  }

  private static int mostLines(byte[] input) {
    int lines = 1;
    for (byte each : input) {
      lines += each == '\n' || each == '\r' ? 1 : 0;
    }
    return lines;
  }

  /** A program that ignores the interrupt is reported by the fuzzer's time-out. */
  private static void runBriefly(StgProgram program) throws InterruptedException {
    try (Heap heap = Heap.open("-A32k", "-M16m", "-DS", "--warm-up=off", "--prefault=off")) {
      Writer nowhere = Writer.nullWriter();
      FutureTask<Boolean> run =
          new FutureTask<>(() -> program.run(heap, nowhere, nowhere, 3), true);
      Thread thread = Thread.ofPlatform().daemon().start(run);
      thread.join(RUN_MILLIS);
      thread.interrupt();
      thread.join();
      if (run.state() == Future.State.FAILED
          && !(run.exceptionNow() instanceof StgException)
          && !(run.exceptionNow() instanceof HeapExhaustedException)) {
        throw new AssertionError("the program broke the machine", run.exceptionNow());
      }
    }
  }

  @Override
  public String name() {
    return "stg";
  }

  @Override
  public List<String> packages() {
    return List.of("stg");
  }

  @Override
  public int mostBytes() {
    return 2048;
  }

  /** The lab's programs, and each case of the language's tests without its name and output. */
  @Override
  public List<byte[]> seeds(Path checkout, Path scratch) throws IOException {
    List<byte[]> seeds = new ArrayList<>();
    seeds.add("main = print \"λ\"\r\n".getBytes(UTF_16));
    for (Path program : filesIn(checkout.resolve("benchmarks/programs"))) {
      seeds.add(Files.readAllBytes(program));
    }
    for (Path scripts : filesIn(checkout.resolve(SCRIPTS))) {
      for (String script : Files.readString(scripts).split("(?m)^== .*\\R")) {
        seeds.add(script.replaceAll("(?m)^> .*\\R", "").getBytes(UTF_8));
      }
    }
    return seeds;
  }

  private static List<Path> filesIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(Files::isRegularFile).sorted().toList();
    }
  }

  @Override
  public List<byte[]> dictionary(Path checkout) throws IOException {
    List<String> words = new ArrayList<>(List.of(SYNTAX.split(" ")));
    Primitives.ALL.forEach(primitive -> words.add(primitive.name()));
    Pattern.compile("(?m)^[a-z]\\w*#?")
        .matcher(Files.readString(checkout.resolve(PRELUDE)))
        .results()
        .map(MatchResult::group)
        .forEach(words::add);
    return words.stream().distinct().map(word -> (" " + word + " ").getBytes(UTF_8)).toList();
  }
}
