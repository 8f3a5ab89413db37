package dev.gharial.lab.workloads;

import dev.gharial.runtime.HeapExhaustedException;
import dev.gharial.runtime.Mutator;
import java.io.File;
import java.lang.reflect.InvocationTargetException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** A {@link UserWorkload} that was loaded by name, in the form that the lab runs. */
public final class ClassWorkload extends Workload {
  private final Class<? extends UserWorkload> type;
  private volatile boolean ranWithoutOperations;

  private ClassWorkload(Class<? extends UserWorkload> type) {
    super(type.getName(), instantiate(type).defaultSize(), Integer.MAX_VALUE);
    this.type = type;
  }

  /**
   * The built-in workload of this name, or else the class of this name.
   *
   * @param classPath searched after the lab's own
   * @throws IllegalArgumentException worded for the command line, if there is no usable one
   */
  public static Workload builtInOrLoaded(String name, List<Path> classPath) {
    return Workloads.named(name).orElseGet(() -> load(name, classPath));
  }

  /** Splits a class path into absolute folders and jars, and refuses one that does not exist. */
  public static List<Path> classPath(String text) {
    List<Path> entries = new ArrayList<>();
    for (String entry : text.split(File.pathSeparator)) {
      if (entry.isEmpty()) {
        continue;
      }
      if (!Files.exists(Path.of(entry))) {
        throw new IllegalArgumentException("--class-path: there is no folder or jar " + entry);
      }
      entries.add(Path.of(entry).toAbsolutePath());
    }
    return entries;
  }

  /** Whether there is a class of this name, be it a workload or not. */
  public static boolean exists(String name, List<Path> classPath) {
    return loader(classPath).getResource(name.replace('.', '/') + ".class") != null;
  }

  /** Never closed: a workload loads classes for as long as it runs. */
  private static ClassLoader loader(List<Path> classPath) {
    return new URLClassLoader(
        classPath.stream().map(ClassWorkload::url).toArray(URL[]::new),
        UserWorkload.class.getClassLoader());
  }

  private static Workload load(String name, List<Path> classPath) {
    try {
      Class<?> found = Class.forName(name, false, loader(classPath));
      if (!UserWorkload.class.isAssignableFrom(found)) {
        throw new IllegalArgumentException(
            "class " + name + " does not implement " + UserWorkload.class.getName());
      }
      return new ClassWorkload(found.asSubclass(UserWorkload.class));
    } catch (ClassNotFoundException e) {
      String builtIn =
          Workloads.builtIn().stream().map(Workload::name).collect(Collectors.joining(", "));
      throw new IllegalArgumentException(
          "unknown workload '%s'; choose one of %s, a FILE.stg, a FILE.heap, a graph's name, or a class on --class-path"
              .formatted(name, builtIn),
          e);
    } catch (LinkageError e) {
      throw new IllegalArgumentException(
          "cannot load class " + name + ": " + Objects.requireNonNullElse(e.getCause(), e), e);
    }
  }

  private static URL url(Path entry) {
    try {
      return entry.toUri().toURL();
    } catch (MalformedURLException e) {
      throw new IllegalArgumentException("--class-path: cannot use " + entry, e);
    }
  }

  private static UserWorkload instantiate(Class<? extends UserWorkload> type) {
    try {
      return type.getConstructor().newInstance();
    } catch (InvocationTargetException e) {
      throw failure(type.getName(), Objects.requireNonNullElse(e.getCause(), e));
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException(
          type.getName() + " must be a public class with a public constructor without parameters",
          e);
    }
  }

  /** True until a run has shown otherwise. */
  @Override
  public boolean hasOperations() {
    return !ranWithoutOperations;
  }

  @Override
  public long run(Mutator mutator, int size, long seed, Runnable afterOperation) {
    UserWorkload workload = instantiate(type);
    boolean[] operated = {false};
    Runnable noting =
        () -> {
          operated[0] = true;
          afterOperation.run();
        };
    try {
      long checksum = workload.run(mutator, size, seed, noting);
      ranWithoutOperations = !operated[0];
      return checksum;
    } catch (HeapExhaustedException e) {
      throw e;
    } catch (RuntimeException | LinkageError | AssertionError | StackOverflowError e) {
      throw failure(type.getName(), e);
    }
  }

  /** Names the line of the user's class, so that the fault is not taken for the lab's. */
  private static IllegalStateException failure(String name, Throwable cause) {
    String place =
        Arrays.stream(cause.getStackTrace())
            .filter(frame -> frame.getClassName().startsWith(name))
            .findFirst()
            .map(frame -> " at " + frame)
            .orElse("");
    return new IllegalStateException(name + " failed: " + cause + place, cause);
  }
}
