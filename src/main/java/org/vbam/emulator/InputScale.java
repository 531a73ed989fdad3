package org.vbam.emulator;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.space.Space;

/**
 * The coordinates in which a regression takes a model's inputs. Near a bound the chains' logit goes
 * to infinity while the predictions level off, so a ridge that is straight in the parameters or in
 * their logarithms bends sharply at its ends. Checkpoints store the ordinal.
 */
enum InputScale {
  /** The chains' own coordinates. */
  POSITION,
  /** The logarithm of each positive parameter. */
  LOGARITHMIC,
  /** Each parameter with two bounds as it is. */
  LINEAR;

  private boolean appliesTo(Space space, int parameter) {
    double lower = space.bound(parameter, false);
    double upper = space.bound(parameter, true);
    return space.isTransformed(parameter)
        && (this == LOGARITHMIC ? lower >= 0 : this == LINEAR && Double.isFinite(upper - lower));
  }

  /** Returns the first {@code inputCount} coordinates of a position on this scale. */
  double[] convert(Space space, double[] position, int inputCount) {
    double[] inputs = Arrays.copyOf(position, inputCount);
    double[] point = this == POSITION ? position : space.pointOf(position);
    for (int j = 0; j < inputCount; j++) {
      int i = space.parameterOf(j);
      if (appliesTo(space, i)) {
        inputs[j] = this == LOGARITHMIC ? Math.log(point[i]) : point[i];
      }
    }
    return inputs;
  }

  /**
   * Returns {@code position} with its first coordinates at {@code inputs}, if those are in bounds.
   */
  Optional<double[]> invert(Space space, double[] inputs, double[] position) {
    double[] inverted = position.clone();
    System.arraycopy(inputs, 0, inverted, 0, inputs.length);
    double[] point = space.pointOf(position);
    int[] scaled =
        IntStream.range(0, inputs.length)
            .filter(j -> appliesTo(space, space.parameterOf(j)))
            .toArray();
    for (int j : scaled) {
      int i = space.parameterOf(j);
      point[i] = this == LOGARITHMIC ? Math.exp(inputs[j]) : inputs[j];
      if (!(space.bound(i, false) < point[i] && point[i] < space.bound(i, true))) {
        return Optional.empty();
      }
    }
    double[] transformed = space.toPosition(point);
    Arrays.stream(scaled).forEach(j -> inverted[j] = transformed[j]);
    return Optional.of(inverted);
  }

  /** Returns the derivative of each converted coordinate by that of the position. */
  double[] differentiate(Space space, double[] position, int inputCount) {
    double[] point = space.pointOf(position);
    double[] slopes = Arrays.copyOf(space.slopes(position), inputCount);
    for (int j = 0; j < inputCount; j++) {
      int i = space.parameterOf(j);
      slopes[j] = !appliesTo(space, i) ? 1 : this == LOGARITHMIC ? slopes[j] / point[i] : slopes[j];
    }
    return slopes;
  }

  /** Returns the inputs' marginal of a Gaussian over positions, on this scale to first order. */
  Optional<Approximation> convertGaussian(
      Space space,
      double[] mean,
      double[][] covariance,
      int inputCount,
      LinearAlgebraBackend host) {
    double[] slopes = differentiate(space, mean, inputCount);
    double[][] converted = new double[inputCount][inputCount];
    for (int j = 0; j < inputCount; j++) {
      for (int i = 0; i < inputCount; i++) {
        converted[j][i] = slopes[j] * slopes[i] * covariance[j][i];
      }
    }
    return Approximation.gaussian(convert(space, mean, inputCount), converted, host);
  }
}
