package org.vbam.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.vbam.map.States;
import org.vbam.run.Exact;

/** Every prior and noise, against SciPy's values. */
class DistributionsTest {
  @ParameterizedTest
  @CsvFileSource(resources = "/calibration/scipy-priors.csv", delimiter = ';')
  void aPriorIsNormalisedBetweenItsBounds(
      String formula, double lower, double upper, double x, double logDensity) {
    Prior prior = new Prior("a", formula, lower, upper, Double.NaN);
    assertThat(prior.quantile(0.3)).isCloseTo(x, within(1e-7 * (1 + Math.abs(x))));
    assertThat(prior.logDensity(x)).isCloseTo(logDensity, within(1e-7));
  }

  @ParameterizedTest
  @CsvFileSource(resources = "/calibration/scipy-noise.csv", delimiter = ';')
  void aNoiseHasItsDensityAndItsDraws(
      String name,
      double y,
      double prediction,
      double scale,
      double shape,
      double logDensity,
      double mean,
      double sd) {
    Noise noise = Noise.named(name);
    assertThat(noise.logNormaliser(scale, shape) + noise.logKernel(y, prediction, scale, shape))
        .isCloseTo(logDensity, within(1e-9));
    SplittableRandom random = new SplittableRandom(Exact.SEED);
    double[] draws =
        DoubleStream.generate(() -> noise.draw(prediction, scale, shape, random::nextLong))
            .limit(20_000)
            .toArray();
    double[] squares = Arrays.stream(draws).map(x -> (x - mean) * (x - mean)).toArray();
    assertThat(States.mean(draws)).isCloseTo(mean, within(5 * sd / Math.sqrt(draws.length)));
    assertThat(States.mean(squares))
        .isCloseTo(sd * sd, within(6 * Math.sqrt(States.variance(squares) / draws.length)));
  }

  @Test
  void aBoundFarInATailKeepsItsDigits() {
    // SciPy: truncnorm(12, inf).logpdf(12.1).
    assertThat(
            new Prior("a", "normal(0, 1)", 12, Double.POSITIVE_INFINITY, Double.NaN)
                .logDensity(12.1))
        .isCloseTo(1.28673447, within(1e-6));
  }

  @Test
  void anyNumbersSurviveAFormula() {
    Random random = new Random(Exact.SEED);
    for (int k = 0; k < 500; k++) {
      double shift = random.nextGaussian() * Math.pow(10, random.nextInt(40) - 20);
      double scale = Math.abs(shift) * Math.exp(random.nextGaussian());
      Distribution read = Distribution.parse(shift + " + " + scale + " * uniform(0,1)");
      assertThat(new double[] {read.end(false), read.end(true)})
          .containsExactly(shift, shift + scale);
    }
  }
}
