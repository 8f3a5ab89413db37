package dev.gharial.lab.io;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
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
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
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

  /**
   * Reads {@code file} as a {@code type}, whose {@linkplain JsonShape shape} it must have. Fields
   * that the type does not have are ignored.
   */
  public static <T> T read(Path file, Class<T> type) {
    return read(file, type, true);
  }

  /** Reads what a child process has just written. A peer leaves out what it cannot measure. */
  public static <T> T readPartial(Path file, Class<T> type) {
    return read(file, type, false);
  }

  private static <T> T read(Path file, Class<T> type, boolean whole) {
    try {
      JsonNode tree = MAPPER.readTree(Files.readAllBytes(file));
      JsonShape.check(tree, whole ? type : JsonNode.class);
      return MAPPER.readerFor(type).readValue(tree);
    } catch (JsonProcessingException e) {
      throw AtomicFiles.failure(
          "read", file, new IOException("not the expected JSON: " + fault(e), e));
    } catch (IOException e) {
      throw AtomicFiles.failure("read", file, e);
    }
  }

  /** The field or the line, and what is wrong there. */
  private static String fault(JsonProcessingException failure) {
    if (!(failure instanceof JsonMappingException mapping)) {
      JsonLocation at = failure.getLocation();
      return (at == null ? "" : "line " + at.getLineNr() + ": ") + failure.getOriginalMessage();
    }
    String field = "";
    for (JsonMappingException.Reference step : mapping.getPath()) {
      String name = step.getFieldName();
      field = name == null ? field + "[" + step.getIndex() + "]" : JsonShape.child(field, name);
    }
    return (field.isEmpty() ? "" : field + ": ")
        + (failure.getCause() instanceof IllegalArgumentException refusal
            ? refusal.getMessage()
            : failure.getOriginalMessage());
  }

  /** Reads a file of results, unless its {@code formatVersion} is not the known one. */
  public static <T> T read(Path file, int known, Class<T> type) {
    JsonNode version = read(file, JsonNode.class).path("formatVersion");
    if (version.isMissingNode()) {
      throw new IllegalArgumentException(file + " is not Gharial's: it has no formatVersion");
    }
    if (!version.isNumber() || version.doubleValue() != known) {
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
