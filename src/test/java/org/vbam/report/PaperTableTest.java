package org.vbam.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vbam.cli.Cli;
import org.vbam.diagnostics.ParameterSummary;

class PaperTableTest {
  @TempDir Path folder;

  private static List<String> cells(double mean, double sd, boolean latex) {
    return PaperTable.numbers(
        new ParameterSummary(
            "x",
            mean,
            sd,
            0,
            mean - 2 * sd,
            mean,
            mean + 2 * sd,
            1000,
            1000,
            1,
            ParameterSummary.Flag.NONE),
        latex);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "0.15349; 0.01234; 0.153 ± 0.012; [0.129, 0.178]",
        "-3; 0.5; −3.00 ± 0.50; [−4.00, −2.00]",
        "1.234; 0.0996; 1.23 ± 0.10; [1.03, 1.43]",
        "12345; 678; 12340 ± 680; [10990, 13700]",
        "-0.001; 1.1; 0.0 ± 1.1; [−2.2, 2.2]",
        "1.5349e-7; 1.234e-8; (1.53 ± 0.12) × 10<sup>−7</sup>; [1.29, 1.78] × 10<sup>−7</sup>",
        "2.5; 0; 2.5;",
        "NaN; NaN; undefined;"
      })
  void aRowIsRoundedToTwoDigitsOfItsSd(double mean, double sd, String estimate, String interval) {
    assertThat(cells(mean, sd, false))
        .startsWith(estimate)
        .endsWith(interval == null ? "" : interval);
  }

  @Test
  void latexHasItsNumbersInMathematics() {
    assertThat(cells(-6.02e23, 3e21, true))
        .containsExactly(
            "$(-6.020 \\pm 0.030) \\times 10^{23}$",
            "$-6.020 \\times 10^{23}$",
            "$[-6.080, -5.960] \\times 10^{23}$");
  }

  @Test
  void namesStayTextAndLabelsAreTex() {
    Runs.write(folder, List.of("k", "[a_b] 5% \\x|<"), 2, 1000, Runs.INDEPENDENT);
    Cli latex = Cli.run("summary", folder, "--table", "latex", "--label", "k=k_{\\rm on}");
    assertThat(latex.out())
        .startsWith("\\begin{tabular}")
        .contains("\n$k_{\\rm on}$ & $", "\n{[}a\\_b{]} 5\\% \\textbackslash{}x$|$$<$ & $");
    assertThat(Cli.run("summary", folder, "--table", "markdown").out())
        .contains("\n| \\[a\\_b\\] 5% \\\\x\\|\\< | ");
    assertThat(Cli.run("summary", folder, "--table", "latex", "--parameter", "k").out())
        .doesNotContain("5\\%");
    assertThat(Cli.run("summary", folder, "--table", "html").err()).contains("latex or markdown");
  }

  @Test
  void drawsThatHaveNotConvergedGetAWarning() {
    Runs.write(folder, List.of("k"), 2, 1000, (chain, i, normal) -> normal + 5 * chain);
    assertThat(Cli.run("summary", folder, "--table", "latex").err()).contains("Not converged");
  }
}
