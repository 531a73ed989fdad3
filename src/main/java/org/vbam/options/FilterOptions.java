package org.vbam.options;

import static org.vbam.options.OptionTable.grid;
import static org.vbam.options.OptionTable.option;
import static org.vbam.options.Parsers.NOT_NEGATIVE;
import static org.vbam.options.Parsers.POSITIVE;
import static org.vbam.options.Parsers.choice;
import static org.vbam.options.Parsers.count;
import static org.vbam.options.Parsers.number;

import java.util.List;
import org.vbam.options.Grid.Kind;

/** The variational Bayesian filter and its proposal, in the paper's symbols. */
interface FilterOptions {
  OptionTable TABLE = new OptionTable();

  Option<String> STATE_MODEL =
      TABLE.add(
          option(
                  "state-model",
                  "NAME",
                  "random-walk (default) or constant-velocity.",
                  choice(List.of("random-walk", "constant-velocity")))
              .only("vbam"));
  Option<Grid> A =
      TABLE.add(
          grid("a", "A, the state's transition. Default: I.", Kind.STATE_MATRIX).only("vbam"));
  Option<Grid> Q =
      TABLE.add(
          grid(
                  "q",
                  "Q, the process noise; for constant-velocity, its spectral density. Default: 1e-9.",
                  Kind.STATE_COVARIANCE)
              .only("vbam"));
  Option<Grid> H =
      TABLE.add(
          grid("h", "H, which has d rows and sets the state's size. Default: I.", Kind.STATE_MATRIX)
              .only("vbam"));
  Option<Grid> B =
      TABLE.add(
          grid("b", "B, the transition of Sigma. Default: sqrt(rho) I.", Kind.STATE_MATRIX)
              .only("vbam"));
  Option<Double> RHO =
      TABLE.add(
          option(
                  "rho",
                  "X",
                  "The share of Sigma's weight that survives a step. Default: 1.",
                  number("a number above 0, at most 1", x -> x > 0 && x <= 1))
              .only("vbam"));
  Option<Grid> M0 =
      TABLE.add(grid("m0", "The filter's first mean. Default: 0.", Kind.STATE_VECTOR).only("vbam"));
  Option<Grid> P0 =
      TABLE.add(
          grid("p0", "The covariance of that mean. Default: I.", Kind.STATE_COVARIANCE)
              .only("vbam"));
  Option<Double> NU0 =
      TABLE.add(
          option(
                  "nu0",
                  "X",
                  "The first degrees of freedom. Default: d + 2; for auto, a weight of 2 d^2 + 10 d steps.",
                  POSITIVE)
              .only("auto", "vbam"));
  Option<Integer> PASSES =
      TABLE.add(
          option(
                  "passes",
                  "N",
                  "The most fixed-point passes of an update. Default: 5; 2 for auto.",
                  count(1, 10_000))
              .only("auto", "vbam"));
  Option<Double> TOLERANCE =
      TABLE.add(
          option(
                  "tolerance",
                  "X",
                  "Skip passes that would change the filter by less than this fraction. Default: 1e-15 d^2; 0 on a GPU.",
                  NOT_NEGATIVE)
              .only("auto", "vbam"));
  Option<Double> MU1 =
      TABLE.add(
          option(
                  "mu1",
                  "X",
                  "The lower bound on Sigma's eigenvalues. Default: 1e-100.",
                  NOT_NEGATIVE)
              .only("auto", "vbam"));
  Option<Double> MU2 =
      TABLE.add(
          option(
                  "mu2",
                  "X",
                  "The upper bound on Sigma's eigenvalues. Default: 1e100.",
                  NOT_NEGATIVE)
              .only("auto", "vbam"));
  Option<Double> PROPOSAL_DOF =
      TABLE.add(
          option(
                  "proposal-dof",
                  "X",
                  "Propose from a Student-t with these degrees of freedom. Default: inf, the Gaussian.",
                  number("a positive number", x -> x > 0))
              .only("vbam"));
}
