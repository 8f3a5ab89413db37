package dev.gharial.lab.io;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Stores records as JSON. */
public final class JsonFiles {
  private static final ObjectMapper MAPPER =
      new ObjectMapper()
          .enable(SerializationFeature.INDENT_OUTPUT)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

  private JsonFiles() {}

  /** Replaces {@code file}, atomically, with {@code value} as indented JSON. */
  public static void write(Path file, Object value) {
    try {
      AtomicFiles.write(file, MAPPER.writeValueAsString(value) + "\n");
    } catch (IOException e) {
      throw AtomicFiles.failure("write", file, e);
    }
  }

  /** Reads {@code file} as a {@code type}, ignoring fields that the type does not have. */
  public static <T> T read(Path file, Class<T> type) {
    try {
      T value = MAPPER.readValue(Files.readAllBytes(file), type);
      if (value == null) {
        throw new IOException("not the expected JSON: it holds only null");
      }
      return value;
    } catch (JsonProcessingException e) {
      String reason = "not the expected JSON: " + e.getOriginalMessage();
      throw AtomicFiles.failure("read", file, new IOException(reason, e));
    } catch (IOException e) {
      throw AtomicFiles.failure("read", file, e);
    }
  }

  /** Reads a file of results, unless its {@code formatVersion} is not the known one. */
  public static <T> T read(Path file, int known, Class<T> type) {
    JsonNode version = read(file, JsonNode.class).path("formatVersion");
    if (!version.isInt()) {
      throw new IllegalArgumentException(file + " is not Gharial's: it has no formatVersion");
    }
    if (version.intValue() != known) {
      throw new IllegalArgumentException(
          file + " has formatVersion " + version + ", and this build reads " + known);
    }
    return read(file, type);
  }

  /** The value as it would be written. */
  public static JsonNode tree(Object value) {
    return MAPPER.valueToTree(value);
  }

  /** Reads a tree as a {@code type}, or throws {@link IllegalArgumentException}. */
  public static <T> T convert(JsonNode tree, Class<T> type) {
    return MAPPER.convertValue(tree, type);
  }
}
