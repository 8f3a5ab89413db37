package dev.gharial.kernels.memory;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;

/** The files in which Linux describes itself, under {@code /proc} and {@code /sys}. */
public record SystemFiles(File root) {
  /** This system's, or those under the directory that {@code gharial.systemFiles} names. */
  public static final SystemFiles OWN =
      new SystemFiles(new File(System.getProperty("gharial.systemFiles", "/")));

  /** What stands for a number that is missing or unlimited. */
  public static final long NONE = Long.MAX_VALUE;

  public File file(String path) {
    return new File(root, path);
  }

  /** A file's text, which is empty if it cannot be read. */
  public String text(String path) {
    return new String(bytes(path), StandardCharsets.UTF_8);
  }

  /** The number after a key at the start of a line of a file, or {@link #NONE}. */
  public long number(String path, String key) {
    byte[] text = bytes(path);
    return number(text, text.length, key);
  }

  private byte[] bytes(String path) {
    try (InputStream in = new FileInputStream(file(path))) {
      // A file under /proc/sys ends after the first read, however little that asked for.
      return in.readNBytes(Integer.MAX_VALUE);
    } catch (IOException e) {
      return new byte[0];
    }
  }

  /** As {@link #number(String, String)}, in text that has been read. It allocates nothing. */
  public static long number(byte[] text, int length, String key) {
    for (int at = 0; at < length; at++) {
      int matched = 0;
      for (; matched < key.length() && at < length && text[at] == key.charAt(matched); at++) {
        matched++;
      }
      if (matched == key.length()) {
        return numberAt(text, at, length);
      }
      while (at < length && text[at] != '\n') {
        at++;
      }
    }
    return NONE;
  }

  private static long numberAt(byte[] text, int from, int length) {
    int first = from;
    while (first < length && (text[first] == ' ' || text[first] == '\t')) {
      first++;
    }
    long value = 0;
    int at = first;
    for (; at < length && text[at] >= '0' && text[at] <= '9'; at++) {
      // Version 1 of cgroups writes "no limit" as a number near 2^63.
      if (value >= NONE / 100) {
        return NONE;
      }
      value = value * 10 + text[at] - '0';
    }
    return at == first ? NONE : value;
  }
}
