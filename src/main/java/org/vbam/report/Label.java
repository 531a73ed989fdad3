package org.vbam.report;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.vbam.core.InvalidInputException;

/**
 * A line of text in a figure. It reads the part of TeX that names of parameters need, since a
 * typesetting library would need fonts, which a cluster's nodes often lack.
 */
record Label(List<Span> spans) {
  /** Letters in one style. Their size and their rise above the line are shares of the label's. */
  record Span(String text, double size, double rise, boolean italic) {
    Span with(String other) {
      return new Span(other, size, rise, italic);
    }

    Span upright() {
      return new Span(text, size, rise, false);
    }

    Span script(boolean above) {
      return new Span(text, 0.7 * size, rise + (above ? 0.4 : -0.2) * size, italic);
    }
  }

  private static final Span TEXT = new Span("", 1, 0, false);
  private static final Pattern TOKEN = Pattern.compile("(?s)\\\\[A-Za-z]+ *|\\\\.|.");
  private static final Set<String> UPRIGHT = Set.of("\\mathrm", "\\operatorname", "\\text");
  private static final Pattern FUNCTION = Pattern.compile("\\\\(log|ln|exp|sin|cos|tan|min|max)");
  private static final Map<String, String> SYMBOLS = symbols();

  private static Map<String, String> symbols() {
    Map<String, String> symbols = new HashMap<>();
    String names =
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau"
            + " upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
            + " varepsilon varphi times cdot pm circ infty , ; % _ & # $ { }";
    String letters = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩεφ×·±°∞  %_&#${}";
    for (String name : names.split(" ", -1)) {
      symbols.put("\\" + name, String.valueOf(letters.charAt(symbols.size())));
    }
    symbols.put("\\ ", " ");
    return Map.copyOf(symbols);
  }

  static Label plain(String text) {
    return new Label(List.of(TEXT.with(text)));
  }

  /** Puts dollars around bare mathematics, such as GetDist's labels. */
  static String withDollars(String tex) {
    return tex.contains("$") || !tex.matches("(?s).*(\\\\[A-Za-z]|[_^]).*") ? tex : "$" + tex + "$";
  }

  static Label ofTex(String tex) {
    Parser parser = new Parser(tex);
    parser.sequence(TEXT, false, "");
    return new Label(List.copyOf(parser.spans));
  }

  private static final class Parser {
    final List<Span> spans = new ArrayList<>();
    private final String tex;
    private final String source;
    private final Matcher tokens;

    Parser(String tex) {
      this.tex = tex;
      source = withDollars(tex);
      tokens = TOKEN.matcher(source);
    }

    /** Returns nothing at the end. */
    private String next() {
      return tokens.find() ? tokens.group().replaceFirst("(?<=[A-Za-z]) +$", "") : "";
    }

    void sequence(Span first, boolean math, String end) {
      Span style = first;
      for (String token = next(); !token.equals(end); token = next()) {
        if (token.equals("\\rm")) {
          style = style.upright();
        } else {
          item(token, style, math);
        }
      }
    }

    private void item(String token, Span style, boolean math) {
      if (token.isEmpty() || token.equals("}") || (math && token.equals("$"))) {
        throw fault("has a brace, a dollar, a _ or a ^ without its other part");
      } else if (token.equals("$")) {
        sequence(new Span("", style.size(), style.rise(), true), true, "$");
      } else if (token.equals("{")) {
        sequence(style, math, "}");
      } else if (math && (token.equals("_") || token.equals("^"))) {
        item(next(), style.script(token.equals("^")), true);
      } else if (UPRIGHT.contains(token)) {
        item(next(), style.upright(), math && !token.equals("\\text"));
      } else if (SYMBOLS.containsKey(token)) {
        add(style.upright().with(SYMBOLS.get(token)));
      } else if (FUNCTION.matcher(token).matches()) {
        boolean argument =
            tokens.end() < source.length() && "_^({}$".indexOf(source.charAt(tokens.end())) < 0;
        add(style.upright().with(token.substring(1) + (argument ? " " : "")));
      } else if (token.startsWith("\\")) {
        throw fault("has " + token + ", which a plot cannot draw");
      } else if (!math || !token.equals(" ")) {
        String letter = token.equals("~") ? " " : math && token.equals("-") ? "−" : token;
        add((letter.matches("[A-Za-z]") ? style : style.upright()).with(letter));
      }
    }

    private void add(Span span) {
      int last = spans.size() - 1;
      if (last >= 0 && spans.get(last).with(span.text()).equals(span)) {
        spans.set(last, span.with(spans.get(last).text() + span.text()));
      } else {
        spans.add(span);
      }
    }

    private InvalidInputException fault(String what) {
      return new InvalidInputException("The label '" + tex + "' " + what + ".");
    }
  }

  Label followedBy(String text) {
    List<Span> all = new ArrayList<>(spans);
    all.addAll(text.isEmpty() ? List.of() : plain(text).spans);
    return new Label(all);
  }

  /** Returns its length in letters of the full size. */
  double length() {
    return spans.stream().mapToDouble(span -> span.size() * span.text().length()).sum();
  }
}
