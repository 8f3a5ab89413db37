package dev.gharial.lab.graphs;

import com.sun.management.HotSpotDiagnosticMXBean;
import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/**
 * The child JVM of {@link CompilerHeaps}. It has {@code javac} parse and check a generated program,
 * and dumps its own heap while the trees, symbols and types wait for code generation.
 */
public final class JavacAtWork {
  private static final int CLASSES = 400;

  private static final String SOURCE =
      """
      package ledger;

      import java.util.*;

      class Book@<T extends Comparable<T>> {
        record Entry<K>(K key, long amount, String note) {}

        private final Map<T, List<Entry<T>>> entries = new TreeMap<>();
        private Book#<String> next;

        void post(T key, long amount) {
          List<Entry<T>> known = entries.computeIfAbsent(key, absent -> new ArrayList<>());
          known.add(new Entry<T>(key, amount, "entry " + known.size() + " of book @"));
          if (next != null && amount % 7 == 0) {
            next.post(key.toString(), amount / 7 + @);
          }
        }

        long balance(T key) {
          long sum = 0;
          for (Entry<T> entry : entries.get(key)) {
            switch (Long.signum(entry.amount())) {
              case 1 -> sum += entry.amount() * 3 / 2;
              case -1 -> sum -= entry.note().length();
              default -> throw new IllegalStateException(entry.note());
            }
          }
          return next == null ? sum : sum + next.balance(String.valueOf(key));
        }
      }
      """;

  private JavacAtWork() {}

  /** Takes the file to write. */
  public static void main(String[] arguments) throws IOException {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    List<JavaFileObject> sources = new ArrayList<>();
    for (int i = 0; i < CLASSES; i++) {
      String text = SOURCE.replace("@", "" + i).replace("#", "" + ((31 * i + 1) % CLASSES));
      sources.add(SimpleJavaFileObject.forSource(URI.create("text:///Book" + i + ".java"), text));
    }
    DiagnosticCollector<JavaFileObject> problems = new DiagnosticCollector<>();
    JavacTask task =
        (JavacTask) compiler.getTask(null, null, problems, List.of("-proc:none"), null, sources);
    task.analyze();
    for (Diagnostic<?> problem : problems.getDiagnostics()) {
      if (problem.getKind() == Diagnostic.Kind.ERROR) {
        throw new IllegalStateException(problem.toString());
      }
    }
    try {
      ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
          .dumpHeap(arguments[0], true);
    } finally {
      Reference.reachabilityFence(task);
    }
  }
}
