package org.vbam.run;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.vbam.evaluation.FailurePolicy;
import org.vbam.evaluation.Lookahead;
import org.vbam.map.States;
import org.vbam.parallel.Team;
import org.vbam.plan.Plan;
import org.vbam.space.Space;
import org.vbam.start.Probe;

/**
 * A model's own gradient or Jacobian. It is checked once against differences, and a wrong one is
 * named and not used. Its calls count as evaluations, and a resumed start makes them again.
 */
final class Derivatives {
  /** The inputs are checked in at most so many groups, and singly in a group that fails. */
  private static final int GROUPS = 32;

  /** The differences' steps, as shares of an input's size. It need agree with only one. */
  private static final double[] STEPS = {1e-5, 1e-3, 1e-7};

  private static final double TOLERANCE = 0.02;

  private final Session session;
  private final Plan plan;
  private final Space space;
  private final LoggedProbe probe;

  /** The coordinates that are the model's, and the results that have derivatives. */
  private final int inputs;

  private final int results;
  private boolean usable;
  private boolean checked;

  Derivatives(Session session) {
    this.session = session;
    plan = session.plan;
    space = plan.space;
    probe = session.probe;
    inputs = plan.posterior.map(own -> own.inputs).orElse(plan.dimension);
    results = Math.max(1, plan.predictions());
    usable =
        (plan.posterior.isPresent() ? plan.extras.jacobian() : plan.extras.gradient()).isPresent();
  }

  /**
   * Returns, at each position, each input's derivatives of the predictions or of the log density.
   * Every rank must call it.
   */
  Optional<double[][][]> at(double[][] positions) {
    if (!usable || positions.length == 0) {
      return Optional.empty();
    }
    probe.charge(positions.length);
    double[][][] all = new double[positions.length][][];
    Team team = session.team;
    for (int first = 0; first < all.length; first += team.size()) {
      int own = first + team.rank();
      session.affordable(Math.min(team.size(), all.length - first));
      double[][] rows =
          team.shareRows(own < all.length ? call(positions[own]) : new double[0][], results);
      for (int n = 0; n < rows.length / inputs; n++) {
        all[first + n] = Arrays.copyOfRange(rows, n * inputs, (n + 1) * inputs);
      }
      session.clock.recent.spare += own < all.length ? 1 : 0;
      session.clock.endSlice(0);
      session.betweenSlices();
    }
    if (!checked) {
      checked = true;
      fault(positions[0], all[0])
          .ifPresent(
              text -> {
                usable = false;
                session.resources.warn(text);
              });
    }
    return Optional.of(all).filter(unused -> usable);
  }

  /** Returns the log density's gradients. It ends the work that asks if they cannot be used. */
  double[][] gradients(double[][] positions) {
    // The check comes before a whole Hessian is paid for.
    if (!checked) {
      at(Arrays.copyOfRange(positions, positions.length - 1, positions.length));
    }
    return Arrays.stream(at(positions).orElseThrow(Probe.Exhausted::new))
        .map(States::join)
        .toArray(double[][]::new);
  }

  private double[][] call(double[] position) {
    double[] x = Arrays.copyOf(space.pointOf(position), plan.inputs());
    double[][] given = new double[results][x.length];
    try {
      if (plan.posterior.isPresent()) {
        plan.extras.jacobian().orElseThrow().jacobian(x, given);
      } else {
        plan.extras.gradient().orElseThrow().gradient(x, given[0]);
      }
    } catch (RuntimeException e) {
      if (!FailurePolicy.isModels(e)) {
        throw e;
      }
      Arrays.stream(given).forEach(row -> Arrays.fill(row, Double.NaN));
    }
    double[] slopes = space.slopes(position);
    double[][] derivatives = new double[inputs][results];
    for (int j = 0; j < inputs; j++) {
      for (int i = 0; i < results; i++) {
        derivatives[j][i] = given[i][space.parameterOf(j)] * slopes[j];
      }
      derivatives[j][0] += plan.posterior.isPresent() ? 0 : ownSlope(position, j);
    }
    return derivatives;
  }

  /**
   * Returns the derivative of what the run adds to a density: the transform's term and the prior.
   */
  private double ownSlope(double[] position, int j) {
    int i = space.parameterOf(j);
    if (!space.isTransformed(i) && plan.calibration.isEmpty()) {
      return 0;
    }
    double h = 1e-6 * (position[j] == 0 ? 1 : Math.abs(position[j]));
    double[] moved = position.clone();
    double[] point = new double[space.size()];
    double sum = 0;
    for (int sign = -1; sign <= 1; sign += 2) {
      moved[j] = position[j] + sign * h;
      sum += sign * space.toPoint(moved, point);
      sum += sign * plan.calibration.map(own -> own.priors.get(i).logDensity(point[i])).orElse(0.0);
    }
    return sum / (2 * h);
  }

  private Optional<String> fault(double[] position, double[][] claimed) {
    return IntStream.range(0, Math.min(GROUPS, inputs))
        .mapToObj(g -> IntStream.iterate(g, j -> j < inputs, j -> j + GROUPS).toArray())
        .filter(group -> fault(position, claimed, group).isPresent())
        .flatMapToInt(IntStream::of)
        .mapToObj(j -> fault(position, claimed, new int[] {j}))
        .flatMap(Optional::stream)
        .findFirst();
  }

  /** Moves some inputs together, and says where the change is not the one that was claimed. */
  private Optional<String> fault(double[] position, double[][] claimed, int[] group) {
    String fault = "";
    for (double share : STEPS) {
      double[][] ends = {position.clone(), position.clone(), position};
      double[] expected = new double[results];
      for (int j : group) {
        double h =
            share
                * (position[j] == 0 || space.isTransformed(space.parameterOf(j))
                    ? 1
                    : Math.abs(position[j]));
        ends[0][j] += h;
        ends[1][j] -= h;
        States.addMultiple(2 * h, claimed[j], expected);
      }
      double[][] rows = probe.rows(ends, Lookahead.NONE);
      int at = plan.posterior.isPresent() ? 1 : 0;
      int wrong =
          IntStream.range(0, results)
              .filter(i -> differs(rows[0][at + i], rows[2][at + i], rows[1][at + i], expected[i]))
              .findFirst()
              .orElse(-1);
      if (wrong < 0) {
        return Optional.empty();
      }
      double width = (ends[0][group[0]] - ends[1][group[0]]) * space.slopes(position)[group[0]];
      fault =
          !fault.isEmpty()
              ? fault
              : String.format(
                  Locale.ROOT,
                  "The model's %s is wrong, and is not used. At %s it gives %.6g as the derivative of %s by %s, where differences give %.6g.",
                  at == 1 ? "Jacobian" : "gradient",
                  space.describe(space.pointOf(position)),
                  expected[wrong] / width,
                  at == 1 ? "prediction " + (wrong + 1) : "the log posterior",
                  space.freeNames().get(group[0]),
                  (rows[0][at + wrong] - rows[1][at + wrong]) / width);
    }
    return Optional.of(fault);
  }

  /** The second difference allows for a kink or a top, and a missing value proves nothing. */
  private static boolean differs(double above, double middle, double below, double expected) {
    double allowed =
        TOLERANCE * (Math.abs(above - below) + Math.abs(above + below - 2 * middle))
            + 100 * Math.ulp(middle);
    return Double.isFinite(allowed) && !(Math.abs(above - below - expected) <= allowed);
  }
}
