package org.vbam.map;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Says in the user's names what a map has learned. */
public final class Description {
  /** A term is told of if it moves its child by this many widths, or its log width by this much. */
  private static final double NOTICEABLE = 0.4;

  private static final int MOST_NAMED = 6;

  private Description() {}

  /** Returns sentences on the largest mode, without their full stops; none for a Gaussian. */
  public static List<String> of(MapMixture mixture, List<String> names) {
    int parts = mixture.labelsOf(mixture.modes()[mixture.largest()]).length;
    if (parts > 1) {
      return List.of(
          "the posterior has an irregular shape, which a mixture of "
              + parts
              + " components covers");
    }
    List<Layer> layers = mixture.maps().get(mixture.largest()).layers();
    // With several modes, the last layer is the mode's Gaussian.
    return of(
        new TransportMap(layers.subList(0, layers.size() - (mixture.size() > 1 ? 1 : 0))), names);
  }

  private static List<String> of(TransportMap map, List<String> names) {
    Map<String, BitSet> findings = new LinkedHashMap<>();
    Map<String, String> parents = new HashMap<>();
    boolean turned = false;
    for (Layer layer : map.layers()) {
      if (turned) {
        return List.of("the posterior is curved or skewed along combinations of the parameters");
      }
      turned = layer instanceof Linear;
      if (layer instanceof Conditionals conditionals) {
        for (Conditionals.Child child : conditionals.children()) {
          for (int role : new int[] {Term.WIDTH, Term.MEAN}) {
            BitSet from = parents(child, role, names.size());
            String form =
                role == Term.WIDTH
                    ? "the spread of %s changes with %s"
                    : "there is a non-linear dependence of %s on %s";
            if (!from.isEmpty()) {
              findings.computeIfAbsent(form + "\n" + from, key -> new BitSet()).set(child.index());
              parents.put(form + "\n" + from, list(from, names));
            }
          }
        }
      } else if (layer instanceof Splines splines) {
        IntStream.range(0, names.size())
            .filter(i -> splines.coordinates().get(i).x().length > 0)
            .forEach(
                i ->
                    findings
                        .computeIfAbsent(
                            "there is a marginal far from normal in %s", key -> new BitSet())
                        .set(i));
      } else if (layer instanceof Marginals marginals) {
        for (int i = 0; i < names.size(); i++) {
          Marginals.Shape shape = marginals.shapes.get(i);
          boolean skewed = Math.abs(shape.above() - shape.below()) > NOTICEABLE;
          if (skewed || shape.above() + shape.below() < 2 - 2 * NOTICEABLE) {
            findings
                .computeIfAbsent(
                    skewed ? "there is skew in %s" : "there are heavy tails in %s",
                    key -> new BitSet())
                .set(i);
          }
        }
      }
    }
    return findings.entrySet().stream()
        .map(
            f ->
                f.getKey()
                    .lines()
                    .findFirst()
                    .orElseThrow()
                    .formatted(list(f.getValue(), names), parents.get(f.getKey())))
        .toList();
  }

  /** Returns the parents that, from −1.5 to 1.5 sds, change the child's width or bend its mean. */
  private static BitSet parents(Conditionals.Child child, int role, int dimension) {
    double[] x = new double[dimension];
    double[] middle = child.sums(x);
    BitSet found = new BitSet();
    for (Term term : child.terms()) {
      x[term.parent()] = -1.5;
      double low = child.sums(x)[role] - middle[role];
      x[term.parent()] = 1.5;
      double high = child.sums(x)[role] - middle[role];
      x[term.parent()] = 0;
      double effect =
          role == Term.WIDTH
              ? Math.abs(low) + Math.abs(high)
              : Math.abs(low + high) / 2 / Math.exp(middle[Term.WIDTH]);
      found.set(term.parent(), effect > NOTICEABLE);
    }
    return found;
  }

  private static String stem(String name) {
    return name.replaceAll("\\d+", "");
  }

  /** Lists parameters, with "to" for three or more neighbours that differ only in their numbers. */
  public static String list(BitSet members, List<String> names) {
    List<String> parts = new ArrayList<>();
    int i = members.nextSetBit(0);
    while (i >= 0 && parts.size() < MOST_NAMED) {
      int end = i + 1;
      while (members.get(end) && stem(names.get(end)).equals(stem(names.get(i)))) {
        end++;
      }
      boolean range = end - i >= 3;
      parts.add(range ? names.get(i) + " to " + names.get(end - 1) : names.get(i));
      i = members.nextSetBit(range ? end : i + 1);
    }
    if (i >= 0) {
      parts.add(members.get(i, names.size()).cardinality() + " more");
    }
    int last = parts.size() - 1;
    return last == 0
        ? parts.get(0)
        : String.join(", ", parts.subList(0, last)) + " and " + parts.get(last);
  }
}
