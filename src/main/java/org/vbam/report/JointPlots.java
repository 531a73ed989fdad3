package org.vbam.report;

import java.awt.image.BufferedImage;
import java.util.List;
import org.vbam.diagnostics.Draws;

/** How the parameters vary together: a corner plot and a correlation map. */
final class JointPlots {
  /** The map has a pixel for each pair, and its cost grows with the square of this. */
  private static final int MOST_MAPPED = 500;

  private static final int MOST_PAIRED = 6;
  private static final int CORNER_WIDTH = 590;
  private static final int MIN_POOLED_DRAWS = 2;
  private static final int MAP_DRAWS = 1600;

  /** Up to this many parameters, the map has room for each name and value. */
  private static final int MOST_LABELLED = 10;

  private JointPlots() {}

  static void write(Html html, Draws draws, List<Page.Column> shown, List<Page.Column> worstFirst) {
    if (worstFirst.size() < 2) {
      return;
    }
    html.section("joint", "Dependence", "How the parameters vary together.");
    html.raw("<div class=\"halves\">");
    corner(
        html,
        draws,
        quantities(shown.size() > 1 ? shown : worstFirst, MOST_PAIRED),
        worstFirst.size());
    map(html, draws, quantities(worstFirst, MOST_MAPPED), worstFirst.size());
    html.raw("</div></section>");
  }

  /** Returns the places of the first few parameters among the draws, in the model's order. */
  private static List<Integer> quantities(List<Page.Column> parameters, int most) {
    return parameters.stream().limit(most).map(Page.Column::quantity).sorted().toList();
  }

  /** Returns about {@code most} draws of each quantity, taken evenly from the first chains. */
  static double[][] pooled(Draws draws, List<Integer> quantities, int most) {
    int chainCount = Math.min(draws.chains(), most / MIN_POOLED_DRAWS);
    int stride = ChainPlots.stride(draws.length(), most / chainCount);
    int each = (draws.length() - 1) / stride + 1;
    double[][] values = new double[quantities.size()][each * chainCount];
    for (int i = 0; i < values.length; i++) {
      for (int c = 0; c < chainCount; c++) {
        System.arraycopy(draws.read(c, quantities.get(i), stride), 0, values[i], c * each, each);
      }
    }
    return values;
  }

  private static void corner(Html html, Draws draws, List<Integer> quantities, int dimension) {
    html.raw("<figure class=\"corner\">").element("h3", "", "Corner plot");
    html.raw(Corner.of(draws, quantities, CORNER_WIDTH).toSvg(false));
    html.element(
        "figcaption",
        "",
        (quantities.size() < dimension
                ? "It shows "
                    + quantities.size()
                    + " of the "
                    + Digits.count(dimension)
                    + " parameters. "
                : "")
            + "The regions hold 68% and 95% of the draws. For a file of it, run “vbam report DIR --corner corner.pdf”, with --parameter to choose.");
    html.raw("</figure>");
  }

  private static void map(Html html, Draws draws, List<Integer> quantities, int dimension) {
    List<String> names = quantities.stream().map(draws.names()::get).toList();
    double[][] values = pooled(draws, quantities, MAP_DRAWS);
    double[][] r = Correlations.among(values);
    int n = r.length;
    BufferedImage image = Palette.canvas(n, n);
    int first = 0;
    int second = 1;
    for (int i = 0; i < n; i++) {
      int[] pixels = new int[n];
      for (int j = 0; j < n; j++) {
        pixels[j] = Palette.diverging(i == j && n <= MOST_LABELLED ? 0 : r[i][j]);
        if (i < j
            && (Math.abs(r[i][j]) > Math.abs(r[first][second]) || Double.isNaN(r[first][second]))) {
          first = i;
          second = j;
        }
      }
      image.getRaster().setPixels(0, i, n, 1, pixels);
    }
    html.raw("<figure>").element("h3", "", "Correlation");
    html.raw("<div class=\"map\" style=\"--cells:" + n + "\">").image(image, "Correlation map");
    if (n <= MOST_LABELLED) {
      labels(html, names, r);
    }
    html.raw("</div><p class=\"scale\">−1<i></i>+1</p><figcaption>");
    html.text(n < dimension ? "The " + n + " worst parameters" : "All parameters");
    html.text(
        " in the model's order from the top left, from "
            + Digits.count(values[0].length, "draw")
            + ".");
    if (!Double.isNaN(r[first][second])) {
      html.text(" The strongest correlation is " + Digits.fixed(r[first][second], 2) + ", of ");
      html.name(names.get(first)).text(" and ").name(names.get(second)).text(".");
    }
    html.raw("</figcaption></figure>");
  }

  private static void labels(Html html, List<String> names, double[][] r) {
    html.raw("<div class=\"cells\">");
    for (int i = 0; i < r.length; i++) {
      for (int j = 0; j < r.length; j++) {
        if (i == j) {
          html.name(names.get(i));
        } else {
          html.element("span", "", Digits.fixed(r[i][j], 2));
        }
      }
    }
    html.raw("</div>");
  }
}
