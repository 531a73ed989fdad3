package org.vbam.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.vbam.diagnostics.Series.ar1;
import static org.vbam.diagnostics.Series.map;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vbam.Prerequisites;
import org.vbam.Scripts;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.draws.DrawStore;

/** Holds the diagnostics to R's posterior, the reference implementation. */
class PosteriorAgreementTest {
  @Test
  void matchesTheFiguresOfPosteriorsOwnTestSuite() throws Exception {
    List<String> lines = Files.readAllLines(Prerequisites.data("diagnostics/expected.csv"));
    try (DrawStore draws = ChainFiles.read(List.of(Prerequisites.data("diagnostics/draws.csv")))) {
      Summary summary = Summary.of(draws, 2);
      assertThat(summary.parameters()).hasSize(lines.size() - 1);
      for (String line : lines.subList(1, lines.size())) {
        String[] cells = line.split(",", -1);
        ParameterSummary p = summary.parameter(cells[0]);
        double[] ours = {p.rhat(), p.essBulk(), p.essTail()};
        for (int j = 0; j < ours.length; j++) {
          assertThat(ours[j]).isCloseTo(Double.parseDouble(cells[j + 1]), withinPercentage(1e-4));
        }
      }
    }
  }

  @Test
  void matchesPosteriorOnAwkwardChains(@TempDir Path folder) throws Exception {
    Map<String, double[][]> cases = awkwardChains();
    List<String> input = new ArrayList<>();
    for (double[][] chains : cases.values()) {
      // Hexadecimal, because R does not always round a decimal correctly, and ties would shift.
      input.add(
          Arrays.stream(chains)
              .flatMapToDouble(Arrays::stream)
              .mapToObj(Double::toHexString)
              .collect(Collectors.joining(" ", chains.length + " ", "")));
    }
    Files.write(folder.resolve("cases.txt"), input);
    List<String> answers =
        Scripts.runR(
            folder,
            """
            library(posterior)
            for (words in strsplit(readLines("cases.txt"), " ")) {
              x <- matrix(as.numeric(words[-1]), ncol = as.integer(words[1]))
              q <- if (anyNA(x)) rep(NA, 3) else quantile(x, c(0.05, 0.5, 0.95))
              all <- c(mean(x), sd(x), mcse_mean(x), q, ess_bulk(x), ess_tail(x), rhat(x))
              writeLines(paste(sprintf("%.17g", c(all, ess_mean(x))), collapse = " "))
            }
            """);
    assertThat(answers).hasSize(cases.size());
    int line = 0;
    for (var entry : cases.entrySet()) {
      double[][] x = entry.getValue();
      ParameterSummary p = Series.summary(x).parameter("x");
      double[] ours = {
        p.mean(),
        p.sd(),
        p.mcseMean(),
        p.q5(),
        p.q50(),
        p.q95(),
        p.essBulk(),
        p.essTail(),
        p.rhat(),
        Convergence.essMean(x)
      };
      Series.assertAgree(entry.getKey(), ours, answers.get(line++).split(" ", -1));
      assertThat(new double[] {p.rhat(), p.essBulk(), p.essTail(), p.mcseMean()})
          .containsExactly(
              Convergence.rhat(x),
              Convergence.essBulk(x),
              Convergence.essTail(x),
              Convergence.mcseMean(x));
    }
  }

  private static Map<String, double[][]> awkwardChains() {
    Map<String, double[][]> cases = new LinkedHashMap<>();
    for (int length : new int[] {1, 4, 5, 6, 7, 10, 11, 12, 13, 16, 21, 40, 101, 500}) {
      for (int chains : new int[] {1, 3, 4}) {
        for (double phi : new double[] {-0.8, 0, 0.9}) {
          double[][] x = ar1(chains, length, phi, cases.size());
          String name = chains + " x " + length + ", phi " + phi;
          cases.put(name, x);
          if (length >= 21) {
            cases.put(name + ", ties", map(x, v -> 3 + Math.rint(3 * v) / 10));
          }
        }
      }
    }
    cases.put("slow", ar1(2, 12_001, 0.9995, 1));
    cases.put("heavy tails", map(ar1(4, 300, 0.5, 2), v -> 1 / v));
    cases.put("signed zeros", map(ar1(4, 300, 0.5, 3), Math::rint));
    cases.put("two values", map(ar1(4, 300, 0.5, 4), v -> v > 1 ? 1 : 0));
    cases.put("constant", map(ar1(4, 50, 0, 5), v -> 0.1));
    for (double odd :
        new double[] {Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY}) {
      double[][] x = ar1(4, 100, 0.3, 6);
      x[2][17] = odd;
      cases.put("one " + odd, x);
    }
    double[][] stuck = ar1(4, 200, 0.3, 7);
    Arrays.fill(stuck[1], 0.25);
    cases.put("stuck", stuck);
    double[][] apart = ar1(4, 5000, 0.3, 8);
    Arrays.setAll(apart[0], t -> apart[0][t] + 5);
    cases.put("apart", apart);
    return cases;
  }
}
