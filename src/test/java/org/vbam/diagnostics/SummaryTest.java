package org.vbam.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.vbam.diagnostics.Series.ar1;
import static org.vbam.diagnostics.Series.map;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.core.InvalidInputException;
import org.vbam.diagnostics.ParameterSummary.Flag;
import org.vbam.draws.DrawStore;

class SummaryTest {
  private static Series independent(int d, int length) {
    return new Series(
        IntStream.rangeClosed(1, d).mapToObj(i -> "theta." + i).toList(),
        IntStream.range(0, d).mapToObj(i -> ar1(4, length, 0, i)).toArray(double[][][]::new));
  }

  @Test
  void goodChainsMeetATargetUpToTheirSmallestEss() {
    Summary summary = Summary.of(independent(3, 2000), 1);
    assertThat(summary.meets(summary.minEss())).isTrue();
    assertThat(summary.meets(summary.minEss() + 1)).isFalse();
    assertThat(summary.verdict(1000))
        .startsWith("The chains look converged")
        .contains("target 1000");
    assertThat(summary.verdict(1e5)).startsWith("Not converged").contains("below 100000: theta.");
  }

  @Test
  void aConstantIsNeverConverged() {
    Summary summary = Series.summary(map(ar1(4, 100, 0, 1), v -> 0.1));
    assertThat(summary.parameter("x").flag()).isEqualTo(Flag.CONSTANT);
    assertThat(summary.parameter("x").mean()).isEqualTo(0.1);
    assertThat(summary.parameter("x").sd()).isZero();
    assertThat(summary.minEss()).isZero();
    assertThat(summary.maxRhat()).isInfinite();
    assertThat(summary.meets(0)).isFalse();
    assertThat(summary.toString()).endsWith("constant");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 500})
  void aStuckChainIsNeverConvergedEvenWhereRhatMissesIt(int from) {
    double[][] x = ar1(200, 1000, 0, 2);
    Arrays.fill(x[7], from, 1000, 0.6);
    Summary summary = Series.summary(x);
    assertThat(summary.maxRhat()).isLessThan(1.01);
    assertThat(summary.minEss()).isGreaterThan(1000);
    assertThat(summary.meets(1000)).isFalse();
    assertThat(summary.verdict(1000)).contains("A chain is stuck at one value: x.");
  }

  @Test
  void chainsStuckAtDifferentPointsAreStuck() {
    double[][] x = new double[2][20];
    Arrays.fill(x[1], 1);
    assertThat(Series.summary(x).parameter("x").flag()).isEqualTo(Flag.STUCK);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 5})
  void veryShortChainsAreSaidToBeSo(int length) {
    Summary summary = Series.summary(ar1(4, length, 0, 3));
    assertThat(summary.meets(0)).isFalse();
    assertThat(summary.toString()).endsWith("too few draws");
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY})
  void oneDrawThatIsNotFiniteRulesOutConvergence(double value) {
    double[][] x = ar1(4, 1001, 0, 4);
    x[1][500] = value;
    assertThat(Series.summary(x).meets(0)).isFalse();
    assertThat(Series.summary(x).verdict(0)).contains("NaN or infinite: x.");
    assertThat(Series.summary(x).toString()).endsWith("not finite");
  }

  @Test
  void worstPutsFlagsThenRhatThenEssAndLeavesOutSamplerColumns() {
    double[][] apart = ar1(4, 4000, 0, 5);
    Arrays.setAll(apart[0], t -> apart[0][t] + 2);
    double[][] zeros = new double[4][4000];
    List<String> names = List.of("lp__", "good", "slow", "apart", "fixed");
    Series draws = new Series(names, zeros, ar1(4, 4000, 0, 6), ar1(4, 4000, 0.6, 7), apart, zeros);
    Summary summary = Summary.of(draws, 1);
    assertThat(summary.worst(9))
        .extracting(ParameterSummary::name)
        .containsExactly("fixed", "apart", "slow", "good");
    assertThat(summary.toString(2)).contains("2 least converged of 4").doesNotContain("slow");
    assertThatThrownBy(() -> summary.parameter("lp__")).isInstanceOf(InvalidInputException.class);
  }

  @Test
  void threadsChangeNothing() {
    Series draws = independent(23, 301);
    assertThat(Summary.of(draws, 5).parameters()).isEqualTo(Summary.of(draws, 1).parameters());
  }

  @Test
  void aFailureOnAnyThreadReachesTheCallerAsItIs() {
    DrawStore closed = DrawStore.inMemory(Collections.nCopies(8, "x"), 1);
    closed.close();
    assertThatThrownBy(() -> Summary.of(closed, 4)).isInstanceOf(IllegalStateException.class);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-20, 1e-3, 1, 1e4, 1e20})
  void theTableResolvesTheSpreadAtAnyScale(double unit) {
    for (double origin : new double[] {0, -1e6}) {
      Summary summary = Series.summary(map(ar1(4, 500, 0, 8), v -> (v + origin) * unit));
      ParameterSummary p = summary.parameter("x");
      String[] cells = summary.toString().lines().toList().get(1).split(" +", -1);
      double[] shown = Arrays.stream(cells, 1, 7).mapToDouble(Double::parseDouble).toArray();
      double[] exact = {p.mean(), p.sd(), p.mcseMean(), p.q5(), p.q50(), p.q95()};
      assertThat(shown).containsExactly(exact, within(0.01 * unit));
      assertThat(cells).allMatch(cell -> cell.length() <= 16);
    }
  }

  @Test
  void aLongTableStaysAlignedAndRepeatsItsHeader() {
    List<String> lines = Summary.of(independent(120, 20), 1).toString().lines().toList();
    assertThat(lines).hasSize(123).allMatch(line -> line.length() == lines.get(0).length());
    assertThat(lines.get(51)).isEqualTo(lines.get(0));
  }

  @Test
  void namesStayTextInTheCsvAndOnOneLineInTheTable() {
    List<String> names =
        List.of("=cmd()", " @x", "-b", "b[1,2]", "say \"a\"", "a;=1", "two\nlines");
    double[][][] values = new double[names.size()][1][8];
    Summary summary = Summary.of(new Series(names, values), 1);
    assertThat(summary.toCsv().replace(",0.0,0.0,NaN,0.0,0.0,0.0,NaN,NaN,NaN\n", "|"))
        .isEqualTo(
            "parameter,mean,sd,mcse_mean,q5,q50,q95,ess_bulk,ess_tail,rhat\n"
                + "'=cmd()|' @x|'-b|\"b[1,2]\"|\"say \"\"a\"\"\"|\"a;=1\"|\"two\nlines\"|");
    assertThat(summary.toString().lines()).hasSize(1 + names.size());
  }
}
