package dev.gharial.lab.io;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Stores records as JSON. Jackson is loaded by the first read or write, and no sooner. */
public final class JsonFiles {
  private JsonFiles() {}

  /** Replaces {@code file}, atomically, with {@code value} as indented JSON. */
  public static void write(Path file, Object value) {
    try {
      AtomicFiles.write(file, Jackson.encode(value));
    } catch (IOException e) {
      throw AtomicFiles.failure("write", file, e);
    }
  }

  /** Reads {@code file} as a {@code type}, ignoring fields that the type does not have. */
  public static <T> T read(Path file, Class<T> type) {
    try {
      return Jackson.decode(Files.readAllBytes(file), type);
    } catch (IOException e) {
      throw AtomicFiles.failure("read", file, e);
    }
  }

  /** The value as it would be written. */
  public static JsonNode tree(Object value) {
    return Jackson.MAPPER.valueToTree(value);
  }

  /**
   * Reads a tree as a {@code type}.
   *
   * @throws IllegalArgumentException if it is none
   */
  public static <T> T convert(JsonNode tree, Class<T> type) {
    return Jackson.MAPPER.convertValue(tree, type);
  }

  /** Fails now if {@link #write} would fail later, and leaves the file as it is. */
  public static void requireWritable(Path file) {
    AtomicFiles.requireWritable(file);
  }

  private static final class Jackson {
    private static final ObjectMapper MAPPER =
        new ObjectMapper()
            .enable(SerializationFeature.INDENT_OUTPUT)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    private Jackson() {}

    static byte[] encode(Object value) throws IOException {
      return (MAPPER.writeValueAsString(value) + "\n").getBytes(StandardCharsets.UTF_8);
    }

    static <T> T decode(byte[] json, Class<T> type) throws IOException {
      T value;
      try {
        value = MAPPER.readValue(json, type);
      } catch (JsonProcessingException e) {
        throw new IOException("not the expected JSON: " + e.getOriginalMessage(), e);
      }
      if (value == null) {
        throw new IOException("not the expected JSON: it holds only null");
      }
      return value;
    }
  }
}
