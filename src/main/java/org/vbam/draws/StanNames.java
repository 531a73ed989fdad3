package org.vbam.draws;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns users' names into column names that readers of Stan CSV take: unique, beginning with a
 * letter, not ending in two underscores, and with a dot only before an index.
 */
public final class StanNames {
  public static final String LOG_DENSITY = "lp__";

  private static final Pattern INDEXED =
      Pattern.compile(
          "(.+?)((?:\\.\\d{1,9}){1,8}|(?:\\[ *\\d{1,9}(?: *, *\\d{1,9}){0,7} *]){1,8})");
  private static final Pattern NOT_DIGITS = Pattern.compile("\\D+");
  private static final Pattern FOREIGN = Pattern.compile("[^\\p{L}\\p{M}\\p{Nd}_]+");
  private static final Pattern FOREIGN_ENDS =
      Pattern.compile("^" + FOREIGN.pattern() + "|" + FOREIGN.pattern() + "\\z");
  private static final Pattern RESERVED_END = Pattern.compile("__+\\z");

  /** Readers allocate the whole array, so a stray {@code id.20240101} must not make one. */
  private static final int MOST_CELLS_PER_ELEMENT = 100;

  private StanNames() {}

  /** A name as a cleaned stem and its indices, if any. */
  private record Name(String stem, List<Integer> indices) {
    static Name parse(String text) {
      Matcher indexed = INDEXED.matcher(text.strip());
      if (!indexed.matches()) {
        return new Name(clean(text), List.of());
      }
      return new Name(
          clean(indexed.group(1)),
          NOT_DIGITS
              .splitAsStream(indexed.group(2))
              .filter(part -> !part.isEmpty())
              .map(Integer::valueOf)
              .toList());
    }

    String join(char separator) {
      StringBuilder text = new StringBuilder(stem);
      indices.forEach(index -> text.append(separator).append(index));
      return text.toString();
    }
  }

  /** Returns the columns for {@code lp__} and the users' names that follow it. */
  public static List<String> of(List<String> names) {
    int first = !names.isEmpty() && names.get(0).equals(LOG_DENSITY) ? 1 : 0;
    List<String> given = names.subList(first, names.size());
    List<Name> parsed = given.stream().map(Name::parse).toList();
    Map<String, List<Name>> families = new HashMap<>();
    parsed.forEach(name -> families.computeIfAbsent(name.stem, s -> new ArrayList<>()).add(name));
    Set<String> arrays = new HashSet<>();
    families.forEach(
        (stem, family) -> {
          if (isArray(family)) {
            arrays.add(stem);
          }
        });
    List<String> wanted =
        parsed.stream().map(name -> name.join(arrays.contains(name.stem) ? '.' : '_')).toList();

    // A name that needs no change is kept, even if an earlier one is cleaned into the same.
    Set<String> taken = new HashSet<>(arrays);
    String[] columns = new String[given.size()];
    for (int i = 0; i < columns.length; i++) {
      if (wanted.get(i).equals(given.get(i)) && taken.add(wanted.get(i))) {
        columns[i] = wanted.get(i);
      }
    }
    for (int i = 0; i < columns.length; i++) {
      for (int copy = 1; columns[i] == null; copy++) {
        String candidate = copy == 1 ? wanted.get(i) : wanted.get(i) + "_" + copy;
        if (taken.add(candidate)) {
          columns[i] = candidate;
        }
      }
    }
    List<String> all = new ArrayList<>(names.subList(0, first));
    all.addAll(Arrays.asList(columns));
    return all;
  }

  /** Says whether names of one stem are different elements of an array that counts from 1. */
  private static boolean isArray(List<Name> family) {
    int[] shape = new int[family.get(0).indices.size()];
    for (Name name : family) {
      if (name.indices.size() != shape.length || name.indices.contains(0)) {
        return false;
      }
      Arrays.setAll(shape, k -> Math.max(shape[k], name.indices.get(k)));
    }
    double cells = Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b);
    return shape.length > 0
        && new HashSet<>(family).size() == family.size()
        && cells <= (double) MOST_CELLS_PER_ELEMENT * family.size();
  }

  private static String clean(String text) {
    // The compatibility form spells a subscript or superscript as a plain digit.
    String name = Normalizer.normalize(text, Normalizer.Form.NFKC);
    name = FOREIGN.matcher(FOREIGN_ENDS.matcher(name).replaceAll("")).replaceAll("_");
    name = RESERVED_END.matcher(name).replaceAll("_");
    return !name.isEmpty() && Character.isLetter(name.codePointAt(0)) ? name : "x" + name;
  }
}
