package org.vbam.plan;

import org.vbam.adapt.Method;

/**
 * The lengths of a run's rounds, and the thresholds between its phases. Those of a check or a fit
 * stand in its own file.
 *
 * @param firstWindow the steps of the first window of the warm-up
 * @param observed the chains by which a window is judged
 * @param settledEss what a window must hold of every parameter for the warm-up to end
 * @param settledEssIfGood the same where the approximation is so good that more would gain little
 * @param leastDraws no check is made with fewer draws in each chain
 * @param mostDraws of each chain under the default budget, unless the target ESS needs more
 */
public record Schedule(
    long firstWindow,
    int observed,
    double settledEss,
    double settledEssIfGood,
    double leastDraws,
    double mostDraws) {
  /** With a smaller budget, the start and the search for approximate draws are shortened. */
  public static final double FULL_SEARCH_BUDGET = 10_000;

  /** Evaluations ahead of need that are never used may waste one part in so many. */
  public static final int SPARE_PARTS = 4;

  /** Chains start this many times wider than the target seems, so that R-hat means something. */
  public static final double DISPERSION = 1.5;

  /** Each window is this many times the last, and the warm-up has at least so many. */
  public static final double WINDOW_GROWTH = 1.5;

  public static final int LEAST_WINDOWS = 3;

  /** A window is judged by this many thinned states. */
  public static final int WINDOW_STATES = 2400;

  /** With a larger R-hat of the log density, a window's chains count as not having met. */
  public static final double SETTLED_RHAT = 1.05;

  /** So many windows are added while the approximation fails in its tails. */
  public static final int MOST_EXTRA_WINDOWS = 4;

  /** So often draws may be given up for a better map. For a new mode they always are. */
  public static final int MOST_RETURNS = 3;

  /** Thinning to this many draws for each effective one loses about 5% of the ESS. */
  public static final double DRAWS_PER_ESS = 2.5;

  /** The default budget also ends at this many draws for each effective one that is wanted. */
  public static final double MOST_DRAWS_PER_ESS = 200;

  /** Below this ESS, R-hat and ESS are themselves unreliable (Vehtari et al. 2021). */
  public static final double LEAST_USEFUL_ESS = 400;

  /** A candidate outside the bounds costs no evaluation, so steps need a limit of their own. */
  public static final int STEPS_PER_EVALUATION = 10;

  /**
   * An emulator pays below this correlation time, at which four in five of its draws are accepted.
   * A poorer one leaves places where chains stick, and local moves then do better than it seems to.
   */
  public static final double GOOD_CORRELATION_TIME = 1.6;

  /**
   * Its error counts so many times against that, which allows 0.2 sd. A missed tail holds too
   * little mass to slow the chains, and they may never find it.
   */
  public static final double ERROR_WEIGHT = 3;

  /**
   * It is given up if the chains accept less than this, and their end is this many times as far.
   */
  public static final double LEAST_ACCEPTANCE = 0.6;

  public static final double FAR_FROM_THE_END = 2;

  /** After r rounds it must be below this over r², or it is not on its way there. */
  public static final double HOPELESS_CORRELATION_TIME = 100;

  /**
   * Its learning ends after so many rounds in a row that leave more than this share of its error.
   */
  public static final int MOST_STALLED = 3;

  public static final double LEAST_PROGRESS = 0.8;

  /** Approximate draws are worth as much as the shortest warm-up, however slow their progress. */
  public static final int WARMUP_EVALUATIONS = 3800;

  /** They are free, so there are this many for each effective draw that is wanted. */
  public static final int APPROXIMATE_DRAWS = 4;

  /** An emulator of predictions begins from their Jacobian, so its batches grow only up to this. */
  public static final int OUTPUT_BATCH_INPUTS = 25;

  /** A smaller batch cannot judge an emulator. */
  public static final int LEAST_BATCH = 16;

  /** A chain's other moves, and the noise in the least of many ESS, add to its correlation time. */
  public static final double EMULATED_ALLOWANCE = 1.5;

  /** Chains come in from their starts within this many steps on an emulator. */
  public static final int BURN_IN = 12;

  static Schedule of(Method method, int dimension, int chains, int block, boolean superchains) {
    // Pooled learning counts its windows in states. Tuning each chain on its own takes steps.
    int steps = method.approximates() ? Math.max(16, Math.min(800 / chains, 200)) : 200;
    int observed = Math.min(chains, 128);
    // A covariance needs some 2 d effective draws, and however many chains there are, each must
    // move.
    double ess = Math.max(Math.min(2 * dimension, 1000), 7 * observed);
    // Nested R-hat needs fewer draws of each chain than split R-hat.
    double share = superchains ? 0.24 : 1;
    return new Schedule(
        Math.max(block, steps),
        observed,
        Math.max(400, ess),
        Math.max(200, ess),
        share * 100,
        // That is about 100 MB of CSV, or what R-hat needs.
        Math.max(5e6 / dimension / chains, share * 2000));
  }

  /**
   * Returns the start's part of a budget; the warm-up ends by half of it. A small one buys no chain
   * worth having, so most of it goes to the best point and its curvature.
   */
  public static long startAllowance(long budget) {
    return Math.max(budget / 4, Math.min(budget / 8 * 7, 2000));
  }

  /** Says whether that is too little for several climbs, each of some 30 gradients. */
  public static boolean affordsOneClimb(long allowance, int dimension) {
    return allowance < 250L * dimension + 500;
  }

  /**
   * Returns how many times poorer an emulator of predictions may be, and still pay. It does not
   * miss a ridge as one of a density does, and chains without it get slower with each dimension.
   */
  public static double outputLeniency(int dimension) {
    return 3 + dimension / 4.0;
  }

  /** Returns the next batch from which an emulator learns, after so many evaluations for it. */
  public static long emulatorBatch(long spent, int dimension) {
    return Math.max(Math.max(24, 8L * dimension), spent / 3);
  }

  /** Returns about the median evaluations of a default run in the survey, by its dimension. */
  public static double likelyEvaluations(int dimension) {
    return 1500 + 400.0 * dimension + 3.0 * dimension * dimension;
  }

  /** Returns the default thinning for a fixed number of steps. */
  public static int thinFor(long steps, int chains) {
    long most = Math.max(Math.min(10_000, 40_000 / chains), 100);
    return (int) Math.min(Math.max(1, (steps + most - 1) / most), Integer.MAX_VALUE);
  }

  /**
   * Returns the kept steps at the next check, after one that fell short. One is made at the limit
   * on draws, beyond which a run goes on only for R-hat and ESS.
   *
   * @param own the part of the shortfall that is theirs
   */
  public static long nextCheck(long made, long limit, double shortfall, double own) {
    double wanted = made < limit ? shortfall : own > 1 ? own : 2;
    double growth = wanted < 2 ? Math.max(1.05 * wanted, 1.15) : 2;
    return Math.min(
        (long) Math.ceil(growth * (double) made), made < limit ? limit : Long.MAX_VALUE);
  }

  /**
   * Returns the most kept steps. A run that is nearly done is not refused for the size of its
   * files.
   */
  public static long lastStep(long nextCheck, long limit) {
    return nextCheck / 2 < limit ? Math.max(limit, nextCheck) : limit;
  }
}
