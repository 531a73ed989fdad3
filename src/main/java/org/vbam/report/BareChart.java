package org.vbam.report;

import java.awt.Color;
import java.awt.Graphics2D;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.lines.SeriesLines;
import org.knowm.xchart.style.markers.SeriesMarkers;

/**
 * An XChart chart of the unit square with nothing but its series. It is laid out before it has any:
 * a layout boxes and hashes every value four times, which takes longer than drawing it. XChart has
 * no public way to paint without a layout, hence the use of its protected plot.
 */
final class BareChart extends XYChart {
  private final Graphics2D graphics;

  BareChart(Graphics2D graphics, int width, int height, boolean smooth) {
    super(width, height);
    this.graphics = graphics;
    XYStyler style = getStyler();
    style.setAntiAlias(smooth);
    style.setLegendVisible(false).setChartTitleVisible(false).setChartPadding(0);
    style.setChartBackgroundColor(Color.WHITE).setPlotBackgroundColor(Color.WHITE);
    style.setPlotBorderVisible(false).setPlotContentSize(1);
    style.setAxisTitlesVisible(false).setAxisTicksVisible(false).setPlotGridLinesVisible(false);
    style.setPlotMargin(0).setPlotTicksMarksVisible(false);
    // With no room for a tick, XChart does not measure its labels, which would load the fonts.
    style.setXAxisTickMarkSpacingHint(Integer.MAX_VALUE);
    style.setYAxisTickMarkSpacingHint(Integer.MAX_VALUE);
    addSeries("corners", new double[] {0, 1}, new double[] {0, 1})
        .setMarker(SeriesMarkers.NONE)
        .setLineStyle(SeriesLines.NONE);
    paint(graphics, width, height);
    removeSeries("corners");
  }

  /** Draws the series that were added. */
  void paintSeries() {
    plot.paint(graphics);
  }
}
