package dev.gharial.runtime.mutation;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The sources of the kernels and the runtime, and of their tests. */
final class Checkout {
  private final Path root;
  private final List<Path> sources;
  private final List<Path> testSources;

  Checkout(Path root) throws IOException {
    this.root = root;
    sources = javaFiles(folders("src/main/java"));
    testSources = javaFiles(folders("src/test/java"));
  }

  private static List<Path> javaFiles(List<Path> folders) throws IOException {
    List<Path> all = new ArrayList<>();
    for (Path folder : folders) {
      try (Stream<Path> files = Files.walk(folder)) {
        // The hyphen leaves out module-info and package-info.
        files
            .filter(file -> file.getFileName().toString().matches("\\w+\\.java"))
            .forEach(all::add);
      }
    }
    return all;
  }

  /** A folder of each module. */
  List<Path> folders(String path) {
    return List.of(root.resolve("kernels", path), root.resolve("runtime", path));
  }

  List<Mutation> mutations() throws IOException {
    return MutationList.read(root.resolve("runtime/mutations"));
  }

  List<Path> sources() {
    return sources;
  }

  Path sourceOf(Mutation mutation) {
    String module = mutation.file().split("/")[0];
    return root.resolve(module, "src/main/java/dev/gharial", mutation.file() + ".java");
  }

  /** The file of a test that is named as {@code Class} or {@code Class#method}. */
  Path sourceOfTest(String test) {
    String name = test.split("#")[0] + ".java";
    List<Path> found = testSources.stream().filter(file -> file.endsWith(name)).toList();
    if (found.size() != 1) {
      throw new IllegalArgumentException(found.size() + " test files are called " + name);
    }
    return found.getFirst();
  }

  /** Puts the package before the name of a test. */
  String qualify(String test) {
    Path folder = root.relativize(sourceOfTest(test).getParent());
    List<String> names = new ArrayList<>();
    folder.forEach(name -> names.add(name.toString()));
    return String.join(".", names.subList(names.indexOf("java") + 1, names.size())) + "." + test;
  }
}
