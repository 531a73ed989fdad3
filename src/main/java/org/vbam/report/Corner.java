package org.vbam.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.vbam.diagnostics.Draws;
import org.vbam.map.States;

/**
 * A corner plot: each parameter's histogram, and for each pair the regions with 68% and 95% of the
 * draws.
 */
final class Corner {
  static final int MOST_PARAMETERS = 12;

  private static final int DRAWS = 20_000;
  private static final int BINS = 28;
  private static final double LEFT = 64;
  private static final double BELOW = 64;
  private static final double LINE = 14;
  private static final double GAP = 8;
  private static final int DARK = 0x0072b2;
  private static final int LIGHT = 0xa8d0e6;
  private static final int INK = 0x1f2937;
  private static final int TRUTH = 0x009e73;
  private static final int OTHER = 0xd55e00;

  /**
   * One row and column of the plot.
   *
   * @param label nothing for the name
   * @param others another run's draws; none if there is no such run
   * @param truth NaN if it is not known
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Variable(
      String name, Optional<Label> label, double[] values, double[] others, double truth) {}

  private final double side;
  private final Sheet sheet;
  private final Axis[] axes;

  private Corner(List<Variable> variables, List<String> runs, double width) {
    int count = variables.size();
    side = Math.max(80, Math.min(240, (width - LEFT) / count - GAP));
    double bottom = count * (side + GAP) + BELOW;
    sheet = new Sheet(LEFT + count * (side + GAP) + GAP, bottom + LINE * runs.size());
    axes = variables.stream().map(Corner::axis).toArray(Axis[]::new);
    for (int row = 0; row < count; row++) {
      for (int column = 0; column < row; column++) {
        pair(row, column, variables.get(row), variables.get(column));
      }
      histograms(row, variables.get(row));
      label(row, variables.get(row));
    }
    for (int k = 0; k < runs.size(); k++) {
      double y = bottom + LINE * k + GAP;
      sheet.path(
          List.of(
              List.of(
                  at(LEFT, y - 5), at(LEFT + 16, y - 5), at(LEFT + 16, y - 2), at(LEFT, y - 2))),
          k == 0 ? DARK : OTHER,
          true);
      sheet.text(Label.plain(runs.get(k)), LEFT + 22, y, 10, 0, 0);
    }
  }

  /** Draws some of the quantities, about so many points wide. */
  static Sheet of(Draws draws, List<Integer> quantities, double width) {
    return of(
        quantities.stream()
            .map(
                q ->
                    new Variable(
                        draws.names().get(q),
                        Optional.empty(),
                        values(draws, q),
                        new double[0],
                        Double.NaN))
            .toList(),
        List.of(),
        width);
  }

  /** Draws the variables, with a line of legend for each run that is named. */
  static Sheet of(List<Variable> variables, List<String> runs, double width) {
    return new Corner(variables, runs, width).sheet;
  }

  static double[] values(Draws draws, int quantity) {
    return JointPlots.pooled(draws, List.of(quantity), DRAWS)[0];
  }

  private void pair(int row, int column, Variable y, Variable x) {
    Contours own = new Contours(places(column, x.values()), places(row, y.values()));
    draw(row, column, own.around(0.95), LIGHT, true);
    draw(row, column, own.around(0.68), DARK, true);
    if (x.others().length > 0) {
      Contours other = new Contours(places(column, x.others()), places(row, y.others()));
      draw(row, column, other.around(0.95), OTHER, false);
      draw(row, column, other.around(0.68), OTHER, false);
    }
    markTruth(row, column, x.truth(), true);
    markTruth(row, column, y.truth(), false);
    draw(
        row,
        column,
        List.of(List.of(at(0, 0), at(1, 0), at(1, 1), at(0, 1), at(0, 0))),
        INK,
        false);
  }

  private double[] places(int i, double[] values) {
    return Arrays.stream(values).map(axes[i]::position).toArray();
  }

  private void markTruth(int row, int column, double truth, boolean vertical) {
    if (!Double.isNaN(truth)) {
      double place = axes[vertical ? column : row].position(truth);
      draw(
          row,
          column,
          List.of(
              vertical ? List.of(at(place, 0), at(place, 1)) : List.of(at(0, place), at(1, place))),
          TRUTH,
          false);
    }
  }

  /** Returns an axis that holds both runs, and the truth with a margin. */
  private static Axis axis(Variable variable) {
    double[] bulk = States.join(ends(variable.values()), ends(variable.others()));
    double[] all = States.join(bulk, new double[] {variable.truth()});
    double low = Arrays.stream(bulk).min().orElse(0);
    double high = Arrays.stream(bulk).max().orElse(1);
    return variable.truth() <= low || variable.truth() >= high
        ? Axis.around(all)
        : Axis.between(low, high);
  }

  /** Leaves out the furthest draws, which would squeeze the rest where tails are long. */
  private static double[] ends(double[] values) {
    double[] sorted = Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
    if (sorted.length == 0) {
      return sorted;
    }
    double low = sorted[sorted.length / 200];
    double high = sorted[sorted.length - 1 - sorted.length / 200];
    double margin = 0.12 * high - 0.12 * low;
    return at(
        Math.max(sorted[0], low - margin), Math.min(sorted[sorted.length - 1], high + margin));
  }

  private static double[] at(double x, double y) {
    return new double[] {x, y};
  }

  private double[] onSheet(int row, int column, double[] place) {
    return at(
        LEFT + column * (side + GAP) + side * place[0],
        GAP + row * (side + GAP) + side * (1 - place[1]));
  }

  private void draw(int row, int column, List<List<double[]>> lines, int colour, boolean filled) {
    sheet.path(
        lines.stream()
            .map(line -> line.stream().map(place -> onSheet(row, column, place)).toList())
            .toList(),
        colour,
        filled);
  }

  private void histograms(int i, Variable variable) {
    List<List<double[]>> own = outline(i, variable.values());
    draw(i, i, own, LIGHT, true);
    draw(i, i, own, DARK, false);
    if (variable.others().length > 0) {
      draw(i, i, outline(i, variable.others()), OTHER, false);
    }
    markTruth(i, i, variable.truth(), true);
    draw(i, i, List.of(List.of(at(0, 0), at(1, 0))), INK, false);
  }

  /** Returns a histogram that is scaled to its own peak. */
  private List<List<double[]>> outline(int i, double[] values) {
    Histogram histogram = new Histogram(axes[i], BINS, values);
    double[] heights = histogram.outlineY();
    double peak = histogram.peak();
    List<double[]> outline = new ArrayList<>(List.<double[]>of(at(0, 0)));
    for (int k = 0; k < heights.length && peak > 0 && Double.isFinite(peak); k++) {
      outline.add(at(Math.ceil(k / 2.0) / BINS, 0.95 * heights[k] / peak));
    }
    outline.add(at(1, 0));
    return List.of(outline);
  }

  /** Writes a parameter's ticks and name under its column, and beside its row. */
  private void label(int i, Variable variable) {
    int last = axes.length - 1;
    int room = (int) (side / 6);
    String name = variable.name();
    Label text =
        variable
            .label()
            .orElse(Label.plain(name.length() > room ? name.substring(0, room - 3) + "..." : name))
            .followedBy(
                axes[i].origin().isEmpty() ? "" : (" − " + axes[i].origin()).replace("− −", "+ "));
    for (Axis.Tick tick : axes[i].ticks(Math.max(3, (int) (side / 35)))) {
      double[] under = onSheet(last, i, at(tick.position(), 0));
      double[] beside = onSheet(i, 0, at(0, tick.position()));
      sheet.path(List.of(List.of(under, at(under[0], under[1] + 3))), INK, false);
      // Slanted, so that none runs into its neighbour.
      sheet.text(Label.plain(tick.label()), under[0] + 3, under[1] + 10, 10, 1, 45);
      if (i > 0) {
        sheet.path(List.of(List.of(beside, at(beside[0] - 3, beside[1]))), INK, false);
        sheet.text(Label.plain(tick.label()), beside[0] - 5, beside[1] + 3, 10, 1, 0);
      }
    }
    double[] foot = onSheet(last, i, at(0.5, 0));
    sheet.text(text, foot[0], foot[1] + 53, 12, 0.5, 0);
    if (i > 0) {
      sheet.text(text, 14, onSheet(i, 0, at(0, 0.5))[1], 12, 0.5, 90);
    }
  }
}
