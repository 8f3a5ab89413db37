package dev.gharial.lab.sweep;

import dev.gharial.lab.io.AtomicFiles;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** Digests of code, which depend on its contents and not on its place or its dates. */
final class Fingerprint {
  private Fingerprint() {}

  /** Of the classes of Gharial that this JVM runs. */
  static String ofBuild() {
    String[] entries = System.getProperty("java.class.path").split(File.pathSeparator);
    return ofClasses(
        Arrays.stream(entries).map(Path::of).filter(Files::exists).toList(), "dev/gharial");
  }

  /** Of the class files below {@code folder} in each folder or jar. */
  static String ofClasses(List<Path> classPath, String folder) {
    List<String> digests = new ArrayList<>();
    for (Path entry : classPath) {
      try {
        if (Files.isDirectory(entry)) {
          digests.addAll(classesBelow(entry.toRealPath().resolve(folder)));
        } else {
          try (FileSystem jar = FileSystems.newFileSystem(entry)) {
            digests.addAll(classesBelow(jar.getPath("/" + folder)));
          }
        }
      } catch (IOException e) {
        throw AtomicFiles.failure("read", entry, e);
      } catch (ProviderNotFoundException e) {
        throw new IllegalArgumentException(entry + " is neither a folder nor a jar", e);
      }
    }
    MessageDigest all = sha256();
    digests.stream().sorted().map(HexFormat.of()::parseHex).forEach(all::update);
    return text(all);
  }

  static String ofFile(Path file) {
    MessageDigest digest = sha256();
    try (OutputStream out = new DigestOutputStream(OutputStream.nullOutputStream(), digest)) {
      Files.copy(file, out);
    } catch (IOException e) {
      throw AtomicFiles.failure("read", file, e);
    }
    return text(digest);
  }

  private static List<String> classesBelow(Path root) throws IOException {
    if (!Files.isDirectory(root)) {
      return List.of();
    }
    try (Stream<Path> tree = Files.walk(root)) {
      return tree.filter(file -> file.toString().endsWith(".class"))
          .map(Fingerprint::ofFile)
          .toList();
    }
  }

  private static String text(MessageDigest digest) {
    return HexFormat.of().formatHex(digest.digest(), 0, 8);
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this JDK has no SHA-256", e);
    }
  }
}
