package org.vbam;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.vbam.Fixtures.assertMoments;
import static org.vbam.Fixtures.target;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.core.Outcome;
import org.vbam.diagnostics.Suboptimality;
import org.vbam.targets.Gaussian;

class MethodsTest {
  /** The mean and variance of the log of a Gamma(2) variable: digamma and trigamma at 2. */
  private static final double MEAN = 1 - 0.5772156649015329;

  private static final double VARIANCE = Math.PI * Math.PI / 6 - 1;

  private static Sampler.Builder with(Target target, String options) {
    Sampler.Builder builder = Sampler.builder(target).seed(3);
    for (String option : options.split(" ")) {
      builder.set(option.split("=")[0], option.split("=")[1]);
    }
    return builder;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "method=auto",
        "method=auto curvature=off",
        "method=auto forgetting=off",
        "method=auto centered-moves=off",
        "method=auto sigma0=2,0.5 backend=ejml",
        "method=auto chains=1 block=1",
        "method=vbam",
        "method=vbam chains=1 block=1",
        "method=vbam proposal-dof=3",
        "method=vbam adapt-scale=off",
        "method=vbam state-model=constant-velocity q=1e-20",
        "method=am",
        "method=haario",
        "method=ram"
      })
  @Slow
  void samplesASkewedTarget(String options) {
    Result result =
        with(target(2, Fixtures::skewed), options).set("target-ess", 4000).build().run();
    assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
    assertMoments(result, 0, MEAN, Math.sqrt(VARIANCE));
    assertMoments(result, 1, 1.5 * MEAN, Math.sqrt(1.25 * VARIANCE));
    assertThat(result.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "vbam", "am", "haario", "ram"})
  void learnsTheShapeOfAGaussian(String method) {
    double[][] covariance = {{4, 1.9, 0}, {1.9, 1, 0}, {0, 0, 25}};
    Gaussian gaussian = new Gaussian(new double[] {1, 2, 3}, covariance);
    Result result = with(gaussian, "warmup=20000 steps=1 method=" + method).build().run();
    // Some 5,000 effective draws put the ratio near 1.1; the identity would have 320.
    assertThat(Suboptimality.of(covariance, result.proposalCovariance()).eigenvalueRatio())
        .isLessThan(1.4);
  }

  @ParameterizedTest
  @CsvSource({"vbam,0.234", "vbam,0.5", "ram,0.234", "ram,0.5"})
  void reachesTheAcceptanceRate(String method, double rate) {
    Result result =
        with(target(5, Fixtures::normal), "warmup=10000 steps=10000 method=" + method)
            .set("target-acceptance", rate)
            .build()
            .run();
    assertThat(result.acceptanceRate())
        .isCloseTo(rate, within(5 * Math.sqrt(rate * (1 - rate) / 10_000)));
  }

  @Test
  @Slow
  void vbamLearnsA100DimensionalGaussianSoonerThanAm() {
    Gaussian gaussian = Gaussian.random(100, 1);
    double[] factors =
        Arrays.stream(new String[] {"vbam", "am"})
            .map(
                method ->
                    with(gaussian, "chains=1 warmup=0 steps=500000 thin=1000 method=" + method)
                        .build()
                        .run())
            .mapToDouble(
                r -> Suboptimality.of(gaussian.covariance(), r.proposalCovariance()).factor())
            .toArray();
    assertThat(factors[0]).isLessThanOrEqualTo(1.1).isLessThan(factors[1]);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "rho=0.99 b=1|rho = 1",
        "b=0.999|B = I",
        "mu1=0|bounds on Sigma",
        "mu2=inf|bounds on Sigma",
        "q=0|not controllable",
        "h=1,0,0;0,1,0|not observable",
        "delta=0|bounds on lambda",
        "tau=0.4|tau above 1/2"
      })
  void saysWhichConditionOfTheTheoremIsBroken(String options, String condition) {
    Result result =
        with(target(2, Fixtures::normal), "method=vbam warmup=0 steps=10 " + options).build().run();
    assertThat(result.warnings())
        .filteredOn(w -> w.contains("theorem"))
        .singleElement()
        .asString()
        .contains(condition);
  }

  @Test
  void anUpdateBeyondTheBoundsIsRefusedWithOneWarning() {
    Result result =
        with(target(2, x -> Fixtures.normal(x) / 100), "method=vbam mu2=2 warmup=1000 steps=5000")
            .build()
            .run();
    assertThat(result.proposalCovariance()[0][0]).isLessThan(2);
    assertThat(result.warnings()).filteredOn(w -> w.contains("refused")).hasSize(1);
  }
}
