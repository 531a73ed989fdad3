package org.vbam.report;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.vbam.diagnostics.Draws;
import org.vbam.diagnostics.ParameterSummary;
import org.vbam.diagnostics.Summary;

/** One row of plots for each of a few parameters: trace, marginal, ranks and autocorrelation. */
final class ChainPlots {
  private static final int HEIGHT = 92;
  private static final int TRACE_WIDTH = 360;
  private static final int WIDTH = 160;
  private static final int TRACE_POINTS = 1000;
  private static final int POOLED_DRAWS = 4000;
  private static final int RANK_BINS = 12;
  private static final int LAGS = 30;
  private static final int AUTOCORRELATION_DRAWS = 2048;

  private final Html html;
  private final Draws draws;
  private final int stride;

  private ChainPlots(Html html, Draws draws) {
    this.html = html;
    this.draws = draws;
    // Many chains share the budget of draws, but each keeps enough for its own rank plot.
    stride = stride(draws.length(), Math.max(1000, POOLED_DRAWS / draws.chains()));
  }

  /** Returns the smallest stride that leaves at most {@code most} of {@code count} values. */
  static int stride(int count, int most) {
    return Math.max(1, (count - 1) / most + 1);
  }

  static void write(
      Html html, Draws draws, List<Page.Column> shown, String which, double targetEss) {
    html.section(
        "chains",
        "Chains",
        which
            + "Look for chains that drift or lie apart, ranks that stray from the grey line, and"
            + " autocorrelation that falls slowly.");
    ChainPlots plots = new ChainPlots(html, draws);
    plots.legend();
    html.raw(
        "<div class=\"row heads\"><span></span><span>Trace, by draw</span><span>Marginal</span>");
    html.raw("<span>Ranks, low to high</span><span>Autocorrelation, by lag</span></div>");
    for (Page.Column column : shown) {
      ParameterSummary p = column.summary();
      double ess = Math.min(p.essBulk(), p.essTail());
      html.raw("\n<div class=\"row\"><div class=\"who\">").name(p.name());
      html.element(
          "span", p.rhat() < Summary.RHAT_LIMIT ? "" : "off", "R-hat " + Digits.rhat(p.rhat()));
      html.element("span", ess >= targetEss ? "" : "off", "ESS " + Digits.count(ess));
      Overview.flag(html, p);
      html.raw("</div>");
      plots.row(column.quantity(), p.essBulk());
    }
    int density = draws.names().indexOf("lp__");
    if (density >= 0 && !draws.isParameter(density)) {
      html.raw(
          "\n<div class=\"row\"><div class=\"who\"><bdi>log density</bdi><span>lp__</span></div>");
      plots.row(density, shown.get(0).summary().essBulk());
    }
    html.raw("</section>");
  }

  private void legend() {
    html.raw("<p class=\"legend\">");
    if (draws.chains() > Palette.CHAINS.size()) {
      html.text(
          "Each row shows 6 of the "
              + Digits.count(draws.chains())
              + " chains, from that with the lowest mean to that with the highest.");
    } else if (draws.chains() == 1) {
      html.text("With one chain, the ranks compare its halves:");
      key(0, "first");
      key(1, "second");
    } else {
      for (int c = 0; c < draws.chains(); c++) {
        key(c, "chain " + (c + 1));
      }
    }
    html.raw("</p>");
  }

  private void key(int color, String label) {
    html.raw("<i style=\"background:" + Palette.css(Palette.chain(color)) + "\"></i>").text(label);
  }

  private void row(int quantity, double ess) {
    double[][] chains = new double[draws.chains()][];
    for (int c = 0; c < chains.length; c++) {
      chains[c] = draws.read(c, quantity, stride);
    }
    int[] shown = choose(chains);
    Axis axis = Axis.around(chains);
    Plot marginal = Plot.of(new Histogram(axis, 36, chains), Palette.BLUE);
    html.plot(trace(chains, shown, axis), TRACE_WIDTH, HEIGHT, true, true, "Trace");
    html.plot(marginal, WIDTH, HEIGHT, true, false, "Marginal");
    html.plot(ranks(chains, shown), WIDTH, HEIGHT, false, false, "Ranks");
    html.plot(autocorrelation(quantity, shown, ess), WIDTH, HEIGHT, true, true, "Autocorrelation");
    html.raw("</div>");
  }

  /** Returns as many chains as there are colours; a chain that strays is always among them. */
  static int[] choose(double[][] chains) {
    int most = Palette.CHAINS.size();
    if (chains.length <= most) {
      return IntStream.range(0, chains.length).toArray();
    }
    double[] sums = Arrays.stream(chains).mapToDouble(c -> Arrays.stream(c).sum()).toArray();
    List<Integer> order =
        IntStream.range(0, chains.length)
            .boxed()
            .sorted(Comparator.comparingDouble(c -> sums[c]))
            .toList();
    return IntStream.range(0, most)
        .map(i -> order.get(i * (chains.length - 1) / (most - 1)))
        .toArray();
  }

  private Plot trace(double[][] chains, int[] shown, Axis axis) {
    Plot plot = new Plot(Axis.between(0, draws.length()), axis);
    int step = stride(chains[0].length, Math.min(600, TRACE_POINTS / shown.length));
    for (int i = 0; i < shown.length; i++) {
      double[] chain = chains[shown[i]];
      double[] values = new double[(chain.length - 1) / step + 1];
      for (int k = 0; k < values.length; k++) {
        values[k] = chain[k * step];
      }
      plot.line(Plot.numbers(values.length, (double) step * stride), values, Palette.chain(i), 0.5);
    }
    return plot;
  }

  private static Plot ranks(double[][] chains, int[] shown) {
    double[] only = chains[0];
    Histogram[] histograms =
        chains.length > 1
            ? rankHistograms(chains, shown)
            : rankHistograms(
                new double[][] {
                  Arrays.copyOf(only, only.length / 2),
                  Arrays.copyOfRange(only, only.length / 2, only.length)
                },
                new int[] {0, 1});
    double top = 2;
    for (Histogram histogram : histograms) {
      top = Math.max(top, 1.05 * histogram.peak());
    }
    Plot plot = new Plot(Axis.between(0, 1), Axis.between(0, top)).level(1);
    for (int i = 0; i < histograms.length; i++) {
      plot.line(histograms[i].outlineX(), histograms[i].outlineY(), Palette.chain(i), 1);
    }
    return plot;
  }

  /**
   * Returns how some chains' draws spread over the ranks of all draws (Vehtari et al. 2021). Only
   * the bins' edges are needed, not each rank; equal draws share the lowest bin that holds any.
   */
  static Histogram[] rankHistograms(double[][] chains, int[] shown) {
    double[] pooled = new double[Arrays.stream(chains).mapToInt(c -> c.length).sum()];
    int filled = 0;
    for (double[] chain : chains) {
      System.arraycopy(chain, 0, pooled, filled, chain.length);
      filled += chain.length;
    }
    Arrays.sort(pooled);
    double[] tops = new double[RANK_BINS];
    for (int bin = 0; bin < RANK_BINS; bin++) {
      tops[bin] = pooled[(int) (((bin + 1L) * pooled.length - 1) / RANK_BINS)];
    }
    Histogram[] histograms = new Histogram[shown.length];
    for (int i = 0; i < shown.length; i++) {
      double[] ranks = chains[shown[i]].clone();
      for (int k = 0; k < ranks.length; k++) {
        int bin = 0;
        while (bin < RANK_BINS - 1 && ranks[k] > tops[bin]) {
          bin++;
        }
        ranks[k] = (bin + 0.5) / RANK_BINS;
      }
      histograms[i] = new Histogram(Axis.between(0, 1), RANK_BINS, ranks);
    }
    return histograms;
  }

  /** Plots lags out to about three autocorrelation times, from the chains' last draws. */
  private Plot autocorrelation(int quantity, int[] shown, double ess) {
    double time = ess > 0 ? (double) draws.chains() * draws.length() / ess : 0;
    int step = Math.max(1, (int) Math.ceil(Math.min(3 * time, draws.length() / 4.0) / LAGS));
    int lags = Math.min(LAGS, (draws.length() - 1) / step);
    double[] x = new double[lags + 1];
    Arrays.setAll(x, lag -> (double) lag * step);
    Plot plot = new Plot(Axis.between(0, Math.max(1, x[lags])), Axis.between(-0.3, 1.05)).level(0);
    for (int i = 0; i < shown.length && lags > 0; i++) {
      double[] chain = draws.read(shown[i], quantity, step);
      int from = Math.max(0, chain.length - AUTOCORRELATION_DRAWS);
      double[] rho = Correlations.lagged(Arrays.copyOfRange(chain, from, chain.length), lags);
      plot.line(x, rho, Palette.chain(i), 1);
    }
    return plot;
  }
}
