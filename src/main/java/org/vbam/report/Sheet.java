package org.vbam.report;

import java.util.List;
import java.util.Locale;

/** A vector drawing that is written as SVG or as PDF. Lengths are points, and y runs downwards. */
final class Sheet {
  /** Helvetica's letters are about this wide, as a share of their size. */
  private static final double LETTER = 0.54;

  private final double width;
  private final double height;
  private final StringBuilder svg = new StringBuilder();
  private final StringBuilder pdf = new StringBuilder();

  Sheet(double width, double height) {
    this.width = width;
    this.height = height;
  }

  /**
   * Draws lines, each a list of (x, y). Filled ones are closed, and one inside another is a hole.
   */
  void path(List<List<double[]>> lines, int colour, boolean filled) {
    if (lines.isEmpty()) {
      return;
    }
    StringBuilder data = new StringBuilder();
    pdf.append(
        format(
            "%.3f %.3f %.3f %s\n",
            (colour >> 16) / 255.0,
            (colour >> 8 & 255) / 255.0,
            (colour & 255) / 255.0,
            filled ? "rg" : "RG"));
    for (List<double[]> line : lines) {
      for (int k = 0; k < line.size(); k++) {
        data.append(format("%s%.1f %.1f", k == 0 ? "M" : "L", line.get(k)[0], line.get(k)[1]));
        pdf.append(
            format("%.1f %.1f %s\n", line.get(k)[0], height - line.get(k)[1], k == 0 ? "m" : "l"));
      }
    }
    pdf.append(filled ? "f*\n" : "S\n");
    svg.append(
        format(
            filled
                ? "<path fill=\"#%06x\" fill-rule=\"evenodd\" d=\"%s\"/>\n"
                : "<path fill=\"none\" stroke=\"#%06x\" d=\"%s\"/>\n",
            colour,
            data));
  }

  /**
   * Writes a label, turned anticlockwise by some degrees. The anchor is 0 for its start at (x, y),
   * 0.5 for its middle, 1 for its end.
   */
  void text(Label label, double x, double y, double size, double anchor, int degrees) {
    svg.append(
        format(
            "<text transform=\"translate(%.1f %.1f) rotate(%d)\" text-anchor=\"%s\" xml:space=\"preserve\">",
            x, y, -degrees, anchor == 0 ? "start" : anchor == 1 ? "end" : "middle"));
    double back = anchor * LETTER * size * label.length();
    double cos = Math.cos(Math.toRadians(degrees));
    double sin = Math.sin(Math.toRadians(degrees));
    pdf.append(
        format(
            "0 g BT %.4f %.4f %.4f %1$.4f %.1f %.1f Tm\n",
            cos, sin, -sin, x - back * cos, height - y - back * sin));
    double rise = 0;
    for (Label.Span span : label.spans()) {
      svg.append(
          format(
              "<tspan font-size=\"%.1f\" dy=\"%.1f\"%s>%s</tspan>",
              size * span.size(),
              size * (rise - span.rise()),
              span.italic() ? " font-style=\"italic\"" : "",
              new Html().text(span.text())));
      rise = span.rise();
      pdf.append(format("%.1f Ts\n", size * rise));
      span.text()
          .codePoints()
          .forEach(letter -> pdf.append(glyph(letter, size * span.size(), span.italic())));
    }
    svg.append("</text>\n");
    pdf.append("ET\n");
  }

  /** PDF's built-in fonts have Latin-1 and Greek. */
  private static String glyph(int letter, double size, boolean italic) {
    int greek = "αβγδεζηθικλμνξοπρστυφχψωΓΔΘΛΞΠΣΦΨΩ−∞".indexOf(letter);
    int code =
        greek >= 0
            ? "abgdezhqiklmnxoprstufcywGDQLXPSFYW-¥".charAt(greek)
            : letter < 256 ? letter : '?';
    return format("/%s %.1f Tf <%02x> Tj\n", greek >= 0 ? "G" : italic ? "I" : "L", size, code);
  }

  /** Inside a page it needs no namespace. */
  String toSvg(boolean alone) {
    return format(
        "<svg%4$s width=\"%.0f\" height=\"%.0f\" viewBox=\"0 0 %1$.0f %2$.0f\" font-family=\"Helvetica, Arial, sans-serif\" stroke-width=\"0.8\">\n%s</svg>\n",
        width, height, svg, alone ? " xmlns=\"http://www.w3.org/2000/svg\"" : "");
  }

  /** The text is ASCII, so its characters are the file's bytes. */
  String toPdf() {
    List<String> objects =
        List.of(
            "<< /Type /Catalog /Pages 2 0 R >>",
            "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
            format(
                "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 %.0f %.0f] /Contents 4 0 R /Resources << /Font << /L 5 0 R /G 6 0 R /I 7 0 R >> >> >>",
                width, height),
            "<< /Length " + (pdf.length() + 6) + " >>\nstream\n0.8 w\n" + pdf + "\nendstream",
            "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>",
            "<< /Type /Font /Subtype /Type1 /BaseFont /Symbol >>",
            "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica-Oblique /Encoding /WinAnsiEncoding >>");
    StringBuilder file = new StringBuilder("%PDF-1.4\n");
    StringBuilder places = new StringBuilder("xref\n0 8\n0000000000 65535 f \n");
    for (int k = 0; k < objects.size(); k++) {
      places.append(format("%010d 00000 n \n", file.length()));
      file.append(k + 1).append(" 0 obj\n").append(objects.get(k)).append("\nendobj\n");
    }
    return file
        + places.toString()
        + "trailer\n<< /Size 8 /Root 1 0 R >>\nstartxref\n"
        + file.length()
        + "\n%%EOF\n";
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation's library is not a dependency.
  private static String format(String form, Object... values) {
    return String.format(Locale.ROOT, form, values);
  }
}
