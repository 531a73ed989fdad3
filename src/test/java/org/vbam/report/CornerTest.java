package org.vbam.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.Fixtures;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.cli.Cli;

class CornerTest {
  @TempDir Path folder;

  /** A normal's region of share p is a disc of area −2π log(1 − p), and a shear keeps areas. */
  @ParameterizedTest
  @CsvSource({"0.68, 0, 1", "0.95, 0, 1", "0.68, 0.5, 1", "0.95, 0, 2"})
  void aRegionHasTheAreaOfTheExactOne(double share, double bend, int modes) {
    Random random = new Random(1);
    double[] z = DoubleStream.generate(random::nextGaussian).limit(20_000).toArray();
    double sd = 0.06;
    double[] x =
        Arrays.stream(z).map(u -> (random.nextInt(modes) + 0.5) / modes + sd * u).toArray();
    double[] y =
        Arrays.stream(z).map(u -> 0.4 + sd * (bend * u * u + random.nextGaussian())).toArray();
    List<List<double[]>> lines = new Contours(x, y).around(share);
    double area = 0;
    for (List<double[]> line : lines) {
      assertThat(line.get(0)).isEqualTo(line.get(line.size() - 1));
      for (int k = 1; k < line.size(); k++) {
        area += (line.get(k - 1)[0] * line.get(k)[1] - line.get(k)[0] * line.get(k - 1)[1]) / 2;
      }
    }
    assertThat(lines).hasSize(modes);
    // The level's own error is 1%, and smoothing adds a little.
    assertThat(Math.abs(area) / (-2 * Math.PI * Math.log(1 - share) * sd * sd * modes))
        .isCloseTo(1, within(0.05));
  }

  @Test
  void anotherRunIsMatchedByNameAndATruthIsMarkedWhereItLies() throws Exception {
    Path first = Files.createDirectory(folder.resolve("first"));
    Path second = Files.createDirectory(folder.resolve("second"));
    Runs.write(first, List.of("a", "only"), 2, 2000, Runs.INDEPENDENT);
    Runs.write(
        second, List.of("b", "a"), 2, 2000, (chain, i, normal) -> normal + (i == 1 ? 20 : -50));
    Path file = folder.resolve("c.svg");
    Cli.run(
        "report",
        first,
        "--corner",
        file,
        "--compare",
        second,
        "--truth",
        "a=10",
        "--label",
        "a=\\alpha_1");
    String svg = Files.readString(file);
    assertThat(svg).contains(">α<", ">first<", ">second<").doesNotContain("only");
    // The peaks are at 0 and 20, and a bin is about 1 wide.
    double left = peak(svg, "0072b2");
    double right = peak(svg, "d55e00");
    assertThat((peak(svg, "009e73") - left) / (right - left)).isCloseTo(0.5, within(0.1));

    assertThat(
            Cli.run("report", first, "--corner", file, "--compare", second, "--parameter", "only")
                .err())
        .contains("no parameter 'only' in " + second);
    assertThat(Cli.run("report", first, "--corner", file, "--truth", "a=NaN").err())
        .contains("not a finite number");
    assertThat(Cli.run("report", first, "--truth", "a=1").err()).contains("need --corner");
  }

  /** Returns the x of the highest point of the line with a colour. */
  private static double peak(String svg, String colour) {
    return Arrays.stream(
            svg.replaceFirst("(?s).*?stroke=\"#" + colour + "\" d=\"M([^\"]*).*", "$1")
                .split("L", -1))
        .map(
            point -> Arrays.stream(point.split(" ", -1)).mapToDouble(Double::parseDouble).toArray())
        .min(Comparator.comparingDouble(point -> point[1]))
        .orElseThrow()[0];
  }

  @Test
  void approximateDrawsAreCalledSoInThePlotAndTheTable() throws Exception {
    Cli.run(
        "sample",
        "--target=gaussian",
        "--dim=2",
        "--seed=1",
        "--approximate",
        "--max-evaluations=500",
        "--out",
        folder);
    Cli.run("report", folder, "--corner", folder.resolve("c.svg"));
    assertThat(Files.readString(folder.resolve("c.svg"))).contains("(approximate draws)");
    assertThat(Cli.run("summary", folder, "--table=latex").out()).startsWith("% Approximate draws");
  }

  @Test
  void whatIsLeftOutIsSaid() throws Exception {
    Runs.write(folder, Runs.names(13), 2, 100, Runs.INDEPENDENT);
    assertThat(Cli.run("report", folder, "--corner", folder.resolve("c.svg")).err())
        .contains("first 12 of 13");
    assertThat(Files.readString(Report.write(folder))).contains("It shows 6 of the 13 parameters.");
  }

  @Test
  void aFileHoldsTheChosenParametersAsText() throws Exception {
    Target named =
        new Target() {
          @Override
          public int dimension() {
            return 3;
          }

          @Override
          public double logDensity(double[] x) {
            return Fixtures.normal(x);
          }

          @Override
          public List<String> names() {
            return List.of("<b>&", "σ)", "left out");
          }
        };
    Sampler.builder(named).seed(1).warmup(100).steps(300).out(folder).build().run().close();
    for (String file : List.of("c.svg", "c.pdf")) {
      assertThat(
              Cli.run(
                      "report",
                      folder,
                      "--corner",
                      folder.resolve(file),
                      "--parameter",
                      "σ)",
                      "--parameter",
                      "<b>&")
                  .status())
          .isZero();
    }
    assertThat(
            DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(folder.resolve("c.svg").toFile())
                .getDocumentElement()
                .getTextContent())
        .contains("<b>&", "σ)")
        .doesNotContain("left out");
    String pdf = Files.readString(folder.resolve("c.pdf"));
    assertThat(pdf.substring(Integer.parseInt(pdf.replaceFirst("(?s).*startxref\n(\\d+).*", "$1"))))
        .startsWith("xref");
    assertThat(Cli.run("report", folder, "--corner", folder.resolve("c.png")).err())
        .contains(".svg or .pdf");
  }
}
