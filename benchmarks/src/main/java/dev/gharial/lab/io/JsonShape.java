package dev.gharial.lab.io;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Checks JSON against the records that it is read into. Each value must be of its field's kind, and
 * be there unless the field is {@link Nullable} or {@link MayBeAbsent}.
 */
final class JsonShape {
  /** JSON has no such numbers, so they are written as text. */
  private static final Set<String> NOT_FINITE = Set.of("NaN", "Infinity", "-Infinity");

  private JsonShape() {}

  /** Throws, naming the first field that is wrong. */
  static void check(JsonNode value, Class<?> type) throws IOException {
    check(value, type, List.of(), "");
  }

  private static void check(JsonNode value, AnnotatedType type, String field) throws IOException {
    if (isAbsent(value) && type.isAnnotationPresent(Nullable.class)) {
      return;
    }
    if (type instanceof AnnotatedParameterizedType generic) {
      Class<?> raw = (Class<?>) ((ParameterizedType) generic.getType()).getRawType();
      check(value, raw, List.of(generic.getAnnotatedActualTypeArguments()), field);
    } else if (type.getType() instanceof Class<?> plain) {
      check(value, plain, List.of(), field);
    }
  }

  private static void check(
      JsonNode value, Class<?> type, List<AnnotatedType> arguments, String field)
      throws IOException {
    if (isAbsent(value)) {
      throw wrong(field, value.isNull() ? "is null" : "is missing");
    }
    if (type.isRecord()) {
      require(value.isObject(), field, "an object");
      for (RecordComponent component : type.getRecordComponents()) {
        JsonNode part = value.path(component.getName());
        if (!isAbsent(part) || !component.isAnnotationPresent(MayBeAbsent.class)) {
          check(part, component.getAnnotatedType(), child(field, component.getName()));
        }
      }
    } else if (type.isArray()) {
      require(value.isArray(), field, "a list");
      for (int i = 0; i < value.size(); i++) {
        check(value.path(i), type.getComponentType(), List.of(), field + "[" + i + "]");
      }
    } else if (Collection.class.isAssignableFrom(type)) {
      require(value.isArray(), field, "a list");
      for (int i = 0; i < value.size(); i++) {
        check(value.path(i), arguments.getFirst(), field + "[" + i + "]");
      }
    } else if (Map.class.isAssignableFrom(type)) {
      require(value.isObject(), field, "an object");
      for (Map.Entry<String, JsonNode> entry : value.properties()) {
        check(entry.getValue(), arguments.getLast(), child(field, entry.getKey()));
      }
    } else {
      checkScalar(value, type, field);
    }
  }

  private static void checkScalar(JsonNode value, Class<?> type, String field) throws IOException {
    if (type == String.class || type.isEnum()) {
      require(value.isTextual(), field, "text");
    } else if (type == boolean.class || type == Boolean.class) {
      require(value.isBoolean(), field, "true or false");
    } else if (type == double.class || type == Double.class) {
      require(value.isNumber() || NOT_FINITE.contains(value.asText()), field, "a number");
    } else if (type.isPrimitive() || Number.class.isAssignableFrom(type)) {
      require(value.canConvertToExactIntegral(), field, "a whole number");
    }
  }

  private static boolean isAbsent(JsonNode value) {
    return value.isNull() || value.isMissingNode();
  }

  static String child(String field, String name) {
    return field.isEmpty() ? name : field + "." + name;
  }

  private static void require(boolean holds, String field, String kind) throws IOException {
    if (!holds) {
      throw wrong(field, "must be " + kind);
    }
  }

  private static IOException wrong(String field, String fault) {
    return new IOException(
        "not the expected JSON: " + (field.isEmpty() ? "its content" : field) + " " + fault);
  }
}
