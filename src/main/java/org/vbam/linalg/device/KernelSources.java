package org.vbam.linalg.device;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The files of {@code kernels/}, from the jar. */
public final class KernelSources {
  private static final Pattern INCLUDE = Pattern.compile("(?m)^#include \"(\\w+\\.cuh)\"");

  private KernelSources() {}

  public static String read(String name) {
    try (InputStream stream = KernelSources.class.getResourceAsStream("/kernels/" + name)) {
      byte[] text = Objects.requireNonNull(stream, "The jar lacks " + name).readAllBytes();
      return new String(text, StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns, by name, the headers that a model gets where no toolkit has them. */
  public static Map<String, String> readToolkitSubstitutes() {
    return Map.of(
        "math_constants.h",
        read("include/math_constants.h"),
        "cuComplex.h",
        read("include/cuComplex.h"));
  }

  /** Returns the whole program of a user's model, whose errors then name its file and lines. */
  public static String around(String model, String file, boolean hasRows) {
    return String.join(
        "\n",
        "#define VBAM_HAS_ROWS " + (hasRows ? 1 : 0),
        inlined("model_before.cuh"),
        "#line 1 \"" + file.replaceAll("[^\\w. -]", "_") + "\"",
        model,
        "#line 1 \"vbam's call of the model\"",
        inlined("model_after.cuh"));
  }

  /** Returns a file with our headers in place, so that a model's own may have their names. */
  private static String inlined(String name) {
    return INCLUDE
        .matcher(read(name).replace("#pragma once", ""))
        .replaceAll(found -> Matcher.quoteReplacement(inlined(found.group(1))));
  }

  /** Returns those of our headers that a source includes, directly or not, by name. */
  public static Map<String, String> includedBy(String source) {
    Map<String, String> headers = new TreeMap<>();
    INCLUDE
        .matcher(source)
        .results()
        .map(found -> found.group(1))
        .filter(name -> KernelSources.class.getResource("/kernels/" + name) != null)
        .forEach(
            name -> {
              String text = read(name);
              headers.put(name, text);
              headers.putAll(includedBy(text));
            });
    return headers;
  }
}
