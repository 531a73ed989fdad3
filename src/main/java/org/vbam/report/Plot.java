package org.vbam.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.XYSeries.XYSeriesRenderStyle;
import org.knowm.xchart.style.markers.Marker;
import org.knowm.xchart.style.markers.SeriesMarkers;

/**
 * Marks on a pair of axes, drawn by XChart. XChart gets positions on the unit square and no text,
 * so it needs no font and sees no extreme value; {@link Html} or {@link Figure} adds the labels.
 */
public final class Plot {
  private enum Kind {
    LINE,
    DASHES,
    AREA,
    BAND,
    DOTS,
    DISCS
  }

  private record Marks(Kind kind, Color color, double width, List<double[]> xy) {}

  /** A marker with a size of its own. XChart's share one size in a chart. */
  private static final class Spot extends Marker {
    private final boolean round;
    private final double size;

    Spot(boolean round, double size) {
      this.round = round;
      this.size = size;
    }

    @Override
    public void paint(Graphics2D graphics, double x, double y, int sharedSize) {
      // Squares are filled by a native loop, and circles by a rasteriser that starts slowly.
      graphics.fill(
          round
              ? new Ellipse2D.Double(x - size / 2, y - size / 2, size, size)
              : new Rectangle2D.Double(x - size / 2, y - size / 2, size, size));
    }
  }

  private final Axis x;
  private final Axis y;
  private final List<Marks> marks = new ArrayList<>();

  public Plot(Axis x, Axis y) {
    this.x = x;
    this.y = y;
  }

  /** Returns a plot of a histogram's density. */
  public static Plot of(Histogram histogram, Color hue) {
    return new Plot(histogram.axis(), Axis.between(0, 1.15 * histogram.peak()))
        .bars(histogram, hue);
  }

  /** Returns 1, 1 + step, 1 + 2 step and so on: the numbers of a thinned chain's draws. */
  public static double[] numbers(int count, double step) {
    double[] numbers = new double[count];
    for (int i = 0; i < count; i++) {
      numbers[i] = 1 + i * step;
    }
    return numbers;
  }

  /** Adds a line, broken at values that are not finite. Its width is in pixels of the page. */
  public Plot line(double[] xs, double[] ys, Color color, double width) {
    return add(Kind.LINE, color, width, xs, ys);
  }

  /** Adds a dashed line. The pattern starts anew at each point, so they should lie far apart. */
  public Plot dashes(double[] xs, double[] ys, Color color) {
    return add(Kind.DASHES, color, 1.5, xs, ys);
  }

  /** Adds a cloud of small points. */
  public Plot dots(double[] xs, double[] ys, Color color) {
    return add(Kind.DOTS, color, 1.5, xs, ys);
  }

  /** Adds a few large points. */
  public Plot discs(double[] xs, double[] ys, Color color) {
    return add(Kind.DISCS, color, 7, xs, ys);
  }

  /** Adds a histogram, filled and outlined. */
  public Plot bars(Histogram histogram, Color hue) {
    return add(Kind.AREA, Palette.tint(hue, 0.25), 1, histogram.outlineX(), histogram.outlineY())
        .line(histogram.outlineX(), histogram.outlineY(), hue, 1);
  }

  /** Fills the space between two lines, where both are finite. */
  Plot band(double[] xs, double[] low, double[] high, Color color) {
    int[] kept =
        IntStream.range(0, xs.length)
            .filter(i -> Double.isFinite(y.position(high[i]) + y.position(low[i])))
            .toArray();
    double[] across = new double[2 * kept.length];
    double[] up = new double[across.length];
    for (int k = 0; k < kept.length; k++) {
      across[k] = xs[kept[k]];
      across[across.length - 1 - k] = xs[kept[k]];
      up[k] = high[kept[k]];
      up[up.length - 1 - k] = low[kept[k]];
    }
    return add(Kind.BAND, color, 1, across, up);
  }

  /** Adds a line from the bottom to the top. */
  public Plot vertical(double at, Color color, double width) {
    return line(new double[] {at, at}, new double[] {y.value(0), y.value(1)}, color, width);
  }

  /** Adds a grey line from left to right, to compare with. */
  public Plot level(double at) {
    return line(new double[] {x.value(0), x.value(1)}, new double[] {at, at}, Palette.RULE, 1);
  }

  /** Shades the full height between two values. */
  Plot shade(double from, double to) {
    double top = y.value(1);
    return add(
        Kind.AREA,
        Palette.tint(Palette.ORANGE, 0.13),
        1,
        new double[] {from, to},
        new double[] {top, top});
  }

  private Plot add(Kind kind, Color color, double width, double[] xs, double[] ys) {
    double[] across = new double[xs.length];
    double[] up = new double[xs.length];
    for (int i = 0; i < xs.length; i++) {
      double u = x.position(xs[i]);
      double v = y.position(ys[i]);
      boolean finite = Double.isFinite(u) && Double.isFinite(v);
      across[i] = finite ? near(u) : 0;
      up[i] = finite ? near(v) : Double.NaN;
    }
    if (xs.length > 0) {
      marks.add(new Marks(kind, color, width, List.of(across, up)));
    }
    return this;
  }

  /** Pulls a position far off the plot close enough that its pixel fits in an int. */
  private static double near(double position) {
    return Math.max(-1e3, Math.min(1e3, position));
  }

  Axis x() {
    return x;
  }

  Axis y() {
    return y;
  }

  /**
   * Draws the marks so that the axes' ends are the edges.
   *
   * @param zoom pixels drawn for each pixel of the page
   */
  void paint(Graphics2D graphics, int width, int height, int zoom, boolean smooth) {
    BareChart chart = new BareChart(graphics, width * zoom, height * zoom, smooth);

    for (Marks mark : marks) {
      String name = Integer.toString(chart.getSeriesMap().size());
      XYSeries series = chart.addSeries(name, mark.xy().get(0), mark.xy().get(1));
      series.setXYSeriesRenderStyle(XYSeriesRenderStyle.Line);
      series.setMarker(SeriesMarkers.NONE).setMarkerColor(mark.color());
      series.setLineColor(mark.color()).setFillColor(mark.color());
      float thickness = (float) (mark.width() * zoom);
      float[] dash = mark.kind() == Kind.DASHES ? new float[] {5f * zoom, 4f * zoom} : null;
      series.setLineStyle(
          new BasicStroke(thickness, BasicStroke.CAP_SQUARE, BasicStroke.JOIN_BEVEL, 1, dash, 0));
      if (mark.kind() == Kind.AREA) {
        series.setXYSeriesRenderStyle(XYSeriesRenderStyle.Area);
      } else if (mark.kind() == Kind.BAND) {
        series.setXYSeriesRenderStyle(XYSeriesRenderStyle.PolygonArea);
      } else if (mark.kind() == Kind.DOTS || mark.kind() == Kind.DISCS) {
        series.setXYSeriesRenderStyle(XYSeriesRenderStyle.Scatter);
        series.setMarker(new Spot(mark.kind() == Kind.DISCS, thickness));
      }
    }
    chart.paintSeries();
  }
}
