package org.vbam.report;

import java.awt.Color;
import java.awt.image.BufferedImage;
import java.awt.image.DataBuffer;
import java.awt.image.IndexColorModel;
import java.util.List;

/**
 * The colours of all plots. With at most 256 of them a picture is a byte a pixel, and quick to
 * encode.
 */
public final class Palette {
  // The hues of the chains are Okabe and Ito's, which colour-blind readers can tell apart.
  public static final Color BLUE = new Color(0x0072b2);
  public static final Color ORANGE = new Color(0xe69f00);
  public static final Color GREEN = new Color(0x009e73);
  public static final Color RED = new Color(0xd55e00);
  public static final Color INK = new Color(0x1f2937);
  static final List<Color> CHAINS =
      List.of(BLUE, ORANGE, GREEN, new Color(0xcc79a7), new Color(0x56b4e9), RED);

  /** Each hue comes in this many tints, from white to the hue itself. */
  private static final int TINTS = 32;

  static final Color RULE = tint(INK, 0.5);
  private static final IndexColorModel MODEL = model();

  private Palette() {}

  /** Returns a hue mixed with white: strength 0 is white, and 1 the hue. */
  public static Color tint(Color hue, double strength) {
    double share = Math.rint(strength * (TINTS - 1)) / (TINTS - 1);
    return new Color(
        255 - (int) (share * (255 - hue.getRed())),
        255 - (int) (share * (255 - hue.getGreen())),
        255 - (int) (share * (255 - hue.getBlue())));
  }

  static Color chain(int index) {
    return CHAINS.get(index % CHAINS.size());
  }

  static String css(Color color) {
    return "#" + Integer.toHexString(color.getRGB()).substring(2);
  }

  /** Returns a white picture that holds these colours only. */
  static BufferedImage canvas(int width, int height) {
    return new BufferedImage(width, height, BufferedImage.TYPE_BYTE_INDEXED, MODEL);
  }

  /** Returns the pixel for a value from −1 (blue) through 0 (white) to 1 (red); NaN is grey. */
  static int diverging(double value) {
    if (Double.isNaN(value)) {
      return CHAINS.size() * TINTS + TINTS / 4;
    }
    int tint = (int) Math.rint(Math.min(1, Math.abs(value)) * (TINTS - 1));
    return (value < 0 ? 0 : CHAINS.size() - 1) * TINTS + tint;
  }

  private static IndexColorModel model() {
    int[] colors = new int[(CHAINS.size() + 1) * TINTS];
    for (int i = 0; i < colors.length; i++) {
      Color hue = i / TINTS < CHAINS.size() ? CHAINS.get(i / TINTS) : INK;
      colors[i] = tint(hue, i % TINTS / (TINTS - 1.0)).getRGB();
    }
    return new IndexColorModel(8, colors.length, colors, 0, false, -1, DataBuffer.TYPE_BYTE);
  }
}
