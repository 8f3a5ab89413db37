package dev.gharial.runtime.mutation;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestWatcher;

/** Runs Jupiter tests in this JVM, and ends it at the first that fails. */
public final class Trial implements TestWatcher {
  private static final int MOST_CHARACTERS = 100;

  /** Each argument is {@code package.Class#method}. */
  public static void main(String[] tests) throws ClassNotFoundException {
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "execute",
                "--disable-banner",
                "--details=none",
                "--fail-if-no-tests",
                "--include-engine=junit-jupiter",
                "--config=junit.jupiter.extensions.autodetection.enabled=true"));
    for (String test : tests) {
      arguments.add("--select-method=" + test + "(" + parameterTypes(test) + ")");
    }
    ToolProvider junit = ToolProvider.findFirst("junit").orElseThrow();
    System.exit(junit.run(System.out, System.err, arguments.toArray(String[]::new)));
  }

  private static String parameterTypes(String test) throws ClassNotFoundException {
    String[] names = test.split("#");
    Method method =
        Stream.of(Class.forName(names[0]).getDeclaredMethods())
            .filter(each -> each.getName().equals(names[1]))
            .findFirst()
            .orElseThrow(() -> new IllegalArgumentException("there is no test " + test));
    return Stream.of(method.getParameterTypes())
        .map(Class::getName)
        .collect(Collectors.joining(","));
  }

  @Override
  public void testFailed(ExtensionContext context, Throwable cause) {
    String test =
        context.getRequiredTestClass().getSimpleName()
            + "#"
            + context.getRequiredTestMethod().getName();
    String why =
        (cause.getMessage() == null ? cause.toString() : cause.getMessage())
            .strip()
            .replaceAll("\\s+", " ");
    try {
      Files.writeString(
          Path.of(System.getProperty("trial.failure")),
          test + ": " + why.substring(0, Math.min(why.length(), MOST_CHARACTERS)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Runtime.getRuntime().halt(Bench.TEST_FAILED);
  }
}
