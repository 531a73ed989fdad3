package org.vbam.io;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.vbam.core.InvalidInputException;

/** Writes and reads JSON objects as maps of strings, numbers, booleans, lists and maps. */
public final class Json {
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          // Pure ASCII reads the same whatever encoding a user's script assumes.
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .build();

  private Json() {}

  /** Text that is JSON already, and is written as it is. */
  public record Verbatim(String text) {}

  /**
   * Returns indented JSON in the map's own order. Arrays become lists, numbers that are not finite
   * become null, and objects of other types become their strings.
   */
  public static String write(Map<String, ?> object) {
    Separators separators =
        Separators.createDefaultInstance()
            .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
            .withArrayEmptySeparator("")
            .withObjectEmptySeparator("");
    StringWriter text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text)) {
      out.setPrettyPrinter(
          new DefaultPrettyPrinter(separators).withObjectIndenter(new DefaultIndenter("  ", "\n")));
      writeValue(out, object);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text + "\n";
  }

  private static void writeValue(JsonGenerator out, @Nullable Object value) throws IOException {
    if (value == null || (value instanceof Number n && !Double.isFinite(n.doubleValue()))) {
      out.writeNull();
    } else if (value instanceof Double number) {
      out.writeNumber(number);
    } else if (value instanceof Number number) {
      out.writeNumber(number.toString());
    } else if (value instanceof Verbatim verbatim) {
      out.writeRawValue(verbatim.text());
    } else if (value instanceof Boolean truth) {
      out.writeBoolean(truth);
    } else if (value instanceof Map<?, ?> map) {
      out.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        out.writeFieldName(String.valueOf(entry.getKey()));
        writeValue(out, entry.getValue());
      }
      out.writeEndObject();
    } else if (value instanceof Collection<?> items) {
      writeValue(out, items.toArray());
    } else if (value.getClass().isArray()) {
      out.writeStartArray();
      for (int i = 0; i < Array.getLength(value); i++) {
        writeValue(out, Array.get(value, i));
      }
      out.writeEndArray();
    } else {
      out.writeString(value.toString());
    }
  }

  /**
   * Reads a file that holds one object. Whole numbers come as {@link Long} where they fit, others
   * as {@link Double}. A member that is null is left out, and a null in a list comes as NaN.
   *
   * @throws InvalidInputException if the file cannot be read or holds anything else
   */
  public static Map<String, Object> read(Path file) {
    try (InputStream bytes = Files.newInputStream(file);
        JsonParser in = FACTORY.createParser(bytes)) {
      return readWhole(in);
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      String place = at == null ? "" : ", line " + at.getLineNr() + ", column " + at.getColumnNr();
      throw new InvalidInputException(
          file + place + ": this is not a valid JSON object. Mend the file or restore a copy.", e);
    } catch (IOException e) {
      throw FileFailure.reading(file, e);
    }
  }

  /**
   * As {@link #read}, for a text. It may hold NaN and Infinity, as Python writes them.
   *
   * @throws InvalidInputException if it holds anything but an object
   */
  public static Map<String, Object> parse(String text) {
    try (JsonParser in = FACTORY.createParser(text)) {
      return readWhole(in.enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS.mappedFeature()));
    } catch (IOException e) {
      throw new InvalidInputException(
          "This is not a JSON object: " + text.substring(0, Math.min(text.length(), 200)), e);
    }
  }

  /** Returns the members of a list as text, or none for anything else. */
  public static List<String> texts(@Nullable Object list) {
    return list instanceof List<?> members
        ? members.stream().map(String::valueOf).toList()
        : List.of();
  }

  /** Returns the members of a list as numbers, with NaN for any other; none for anything else. */
  public static double[] numbers(@Nullable Object list) {
    return list instanceof List<?> members
        ? members.stream()
            .mapToDouble(member -> member instanceof Number x ? x.doubleValue() : Double.NaN)
            .toArray()
        : new double[0];
  }

  private static Map<String, Object> readWhole(JsonParser in) throws IOException {
    if (in.nextToken() != JsonToken.START_OBJECT) {
      throw new JsonParseException(in, "no object");
    }
    Map<String, Object> object = readObject(in);
    if (in.nextToken() != null) {
      throw new JsonParseException(in, "text after the object");
    }
    return object;
  }

  private static Map<String, Object> readObject(JsonParser in) throws IOException {
    Map<String, Object> object = new LinkedHashMap<>();
    for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
      if (in.nextToken() != JsonToken.VALUE_NULL) {
        object.put(key, readValue(in));
      }
    }
    return object;
  }

  private static Object readValue(JsonParser in) throws IOException {
    return switch (in.currentToken()) {
      case START_OBJECT -> readObject(in);
      case START_ARRAY -> {
        List<Object> items = new ArrayList<>();
        while (in.nextToken() != JsonToken.END_ARRAY) {
          items.add(readValue(in));
        }
        yield items;
      }
      case VALUE_NUMBER_INT -> {
        if (in.getNumberType() == JsonParser.NumberType.BIG_INTEGER) {
          yield in.getDoubleValue();
        }
        yield in.getLongValue();
      }
      case VALUE_NUMBER_FLOAT -> in.getDoubleValue();
      case VALUE_TRUE, VALUE_FALSE -> in.getBooleanValue();
      case VALUE_NULL -> Double.NaN;
      default -> in.getText();
    };
  }
}
