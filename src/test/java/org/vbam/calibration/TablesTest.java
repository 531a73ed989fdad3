package org.vbam.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.core.InvalidInputException;

/** The two tables, as people save them. */
class TablesTest {
  private static final String PRIORS = "name,prior\na,normal(0, 1)\n";
  private static final String VALUES = "value\n1\n2\n";

  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  private Calibration read(String priors, String observations, String noise) throws IOException {
    return Calibration.of(
        Calibration.read(
            Files.writeString(folder.resolve("priors.csv"), priors),
            Optional.of(Files.writeString(folder.resolve("observations.csv"), observations)),
            noise,
            Optional.empty(),
            notes::add),
        Optional.empty());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "name,prior,lower,size\nrate,\"normal(0.5, 2)\",0.25,\nfield,\"normal(0, 1)\",,2\nc,1.5,,\n",
        "name,prior,lower,size\nrate,normal(0.5, 2),0.25\nfield,normal(0,1),,2\nc,1.5\n,,,\n",
        "\uFEFFMy priors\r\nName;Prior;Lower;Size\r\nrate;normal(0,5; 2);0,25;\r\nfield;normal(0; 1);;2\r\nc;1,5;;\r\n",
        "size\tlower\tprior\tname\nNA\t0.25\tnormal(0.5, 2)\trate\n2.0\t-inf\tnormal(0, 1)\tfield\n1\t\t1.5\tc\n",
        "# name prior lower size\nrate normal(0.5, 2) 0.25\nfield normal(0, 1) - 2\nc 1.5 - -\n"
      })
  void priorsAreReadInAnyForm(String text) throws IOException {
    Calibration calibration = read(text, "value,sd\n1,1\n", "normal");
    assertThat(calibration.names()).containsExactly("rate", "field.1", "field.2", "c");
    // SciPy: truncnorm(-0.125, inf, 0.5, 2).logpdf(1) + 2 norm.logpdf(0).
    assertThat(calibration.logPrior(new double[] {1, 0, 0, 1.5})).isCloseTo(-2.88290, within(1e-4));
    assertThat(calibration.priors.get(3).upper).isEqualTo(1.5);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "day,value\n1,2.5\n2,\n3,4\n",
        "value\n2.5\n\n# a remark\n4\n\n",
        "value\n2,5\n\"\"\n4\n",
        "Day;Value (mg)\n[d];[mg]\n1;2,5\n2;NA\n3;4\n",
        "\"day\" \"value\"\n\"1\" 1 2.5\n\"2\" 2 NA\n\"3\" 3 4\n"
      })
  void anEmptyValueKeepsItsRow(String text) throws IOException {
    assertThat(read(PRIORS, text, "normal").data.values()).containsExactly(2.5, Double.NaN, 4);
  }

  @Test
  void theNoisesParametersFollowTheModels() throws IOException {
    Calibration calibration =
        read(
            "name,prior\nsigma.b,normal(0, 1)\nx,normal(0, 1)\n",
            "series,value,sd\na,1,\nb,2,\nc,3,0.5\na,5,\n",
            "student-t");
    assertThat(calibration.names()).containsExactly("x", "sigma.a", "nu", "sigma.b");
    assertThat(calibration.inputs).isOne();
    assertThat(calibration.priors.get(3).lower).isZero();
    assertThat(notes)
        .anyMatch(note -> note.contains("sigma.a, with the default prior student_t(3, 0, 2.0)"));
  }

  static Stream<Arguments> faults() {
    return Stream.of(
        Arguments.of(
            "name,prior\na,gauss(0, 1)\n",
            VALUES,
            "normal",
            "line 2, column 2 ('prior'): There is no distribution 'gauss'"),
        Arguments.of(
            "name,prior\na,normal(0,5, 1)\n", VALUES, "normal", "arguments for normal(mu, sigma)"),
        Arguments.of(
            "name,prior\na,gamma(1, -1)\n", VALUES, "normal", "not a valid gamma(shape, rate)"),
        Arguments.of("name,prior,lower\na,beta(1, 1),2\n", VALUES, "normal", "has no mass"),
        Arguments.of(
            "name,prior,initial\na,beta(1, 1),1\n", VALUES, "normal", "not strictly between"),
        Arguments.of(PRIORS + "a,1\n", VALUES, "normal", "line 3, column 1 ('name'): The name 'a'"),
        Arguments.of("name,prior,size\na,1,2.5\n", VALUES, "normal", "whole number"),
        Arguments.of("a,normal(0, 1)\n", VALUES, "normal", "needs a header"),
        Arguments.of(
            PRIORS, "value\n1\n0\n", "lognormal", "line 3, column 1 ('value'): Under lognormal"),
        Arguments.of(
            PRIORS, "value\n1\n2.5\n", "poisson", "line 3, column 1 ('value'): Under poisson"),
        Arguments.of(
            "name,prior,lower\na,1,#DIV/0!\n", VALUES, "normal", "'#DIV/0!' is not a number"),
        Arguments.of(PRIORS, "value,sd\n1,0\n", "normal", "line 2, column 2 ('sd')"),
        Arguments.of(PRIORS, "t,value\n1,<0.1\n", "normal", "'<0.1' is not a number"),
        Arguments.of(PRIORS, "t,value\n1,2,5\n", "normal", "The row has 3 cells"));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void aFaultNamesItsRow(String priors, String observations, String noise, String message) {
    assertThatThrownBy(() -> read(priors, observations, noise))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "value,sd\n,\n14,1\n",
        "value\tsd\n\t\n14\t1\n",
        "value,sd\n\"\",\"\"\n14,1\n",
        "# value;sd\n;\n14;1\n"
      })
  void anEmptyFirstRowKeepsItsIndex(String text) throws IOException {
    assertThat(read(PRIORS, text, "normal").data.values()).containsExactly(Double.NaN, 14);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          series,value|% cover,12|mass,14 => line 2: It starts like a comment
          plot,value|A,12|#2,14|C,3 => line 3: It starts like a comment
          value,sd|12,1|# 14,1 => line 3: It starts like a comment
          t,value|1,12|,|3,14 => line 3: The row is empty
          value,sd|-,-|14,1 => line 2: The dashes may be units
          value,value_sd|12,1 => 'value_sd'
          value,error (1/h)|12,1 => 'error (1/h)'
          value,StdDev|12,1 => 'StdDev'
          value,Standard deviation|12,1 => 'Standard deviation'
          value,sd (%)|12,10 => 'sd (%)'
          value,sd|[mg],[%]|12,10 => the unit '%'
          value (mg),sd (g)|12,10 => 'sd (g)'
          value,series_name|12,a => 'series_name'
          """)
  void ambiguousObservationsAreRefused(String lines, String message) {
    aFaultNamesItsRow(PRIORS, lines.replace('|', '\n'), "normal", message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          name;prior|a;normal(0,5; 1)|b;uniform(0; 1.000) => '1.000' could be 1000
          name,prior|b,uniform(0; 1.000) => '1.000' could be 1000
          name;prior|b;uniform(0; 1,000) => '1,000' could be 1000
          name;prior|b;1.000 * beta(2; 2) => '1.000' could be 1000
          name;prior;upper|a;normal(0; 1);1.234,5|b;uniform(0; 1.000); => thousands mark
          name,prior,from,to|a,normal(0, 1),0,1 => 'from'
          name,prior,min|a,normal(0, 1),0 => 'min'
          name,prior,bounds|a,normal(0, 1),positive => 'bounds'
          name,prior (log10)|a,normal(0, 1) => 'prior (log10)'
          name,prior|% cover,normal(0, 1)|a,normal(0, 1) => line 2: It starts like a comment
          name,prior|a,normal(0, 1)|sigma.Cases,exponential(1) => 'sigma.Cases'
          name,prior|a,normal(0, 1)|sigma_cases,exponential(1) => 'sigma_cases'
          name,prior|a,normal(0, 1)|Sigma,exponential(1) => 'Sigma'
          name,prior|a,normal(0, 1)|sigma,exponential(1)|sigma.case,exponential(1) => 'sigma.case'
          """)
  void ambiguousPriorsAreRefused(String lines, String message) {
    aFaultNamesItsRow(lines.replace('|', '\n'), "series,value\ncases,1\n", "normal", message);
  }

  @Test
  void annotationsAndAlternativePriorsAreAccepted() throws IOException {
    Calibration calibration =
        read(
            "name,prior,unit\n#a,normal(0, 9),1\na,uniform(0, 1.125),1\nsigma_process,1,mg\n",
            "time (d),value (mg),sd (mg),site\n# from the second survey,,,\n1,2,0.5,north\n",
            "normal");
    assertThat(calibration.names()).containsExactly("a", "sigma_process");
    assertThat(calibration.priors.get(0).upper).isEqualTo(1.125);
    assertThat(calibration.data.sds()).containsExactly(0.5);
  }

  @Test
  void seriesNamesAreWrittenAsText() throws IOException {
    Calibration calibration = read(PRIORS, "series,value,sd\n=1+1,1,1\n@SUM(A1),2,1\n", "normal");
    PosteriorPredictive predictive =
        new PosteriorPredictive(calibration, new double[][] {{0}}, new double[][] {{1, 2}});
    assertThat(predictive.toCsv(predictive.bands())).contains("\n'=1+1,", "\n'@SUM(A1),");
  }
}
