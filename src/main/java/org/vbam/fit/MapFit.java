package org.vbam.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.vbam.check.Assessment;
import org.vbam.check.Finding;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.Effort;
import org.vbam.map.Extension;
import org.vbam.map.MapMixture;
import org.vbam.map.Refit;
import org.vbam.map.States;
import org.vbam.parallel.Team;
import org.vbam.space.Space;
import org.vbam.start.Probe;
import org.vbam.state.Snapshot;

/**
 * Fits each mode's map and Gaussian to states, and tries them on the target before they are
 * believed.
 */
public final class MapFit implements Fit {
  /** Effective states for each dimension that are few, and many. */
  private static final double FEW = 4;

  private static final double MANY = 30;

  /** An approximation with less misfit than this is not tried on its own draws. */
  private static final double BELIEVED = 0.5;

  /** One with more misfit than this is not yet worth trying in the tails. */
  private static final double WORTH_TRYING = 1.5;

  /** The first states show too little of a mode to say that no one map fits it. */
  private static final int FITS_BEFORE_SPLIT = 2;

  /** For so many fits, a window that gave far better components is not followed by a longer one. */
  private static final int FITS_THAT_FOLLOW = 16;

  /** States in a tail that multiply the misfit by this are beyond any map. */
  private static final double UNEXPLAINED = 10;

  /** With this misfit for each coordinate, there is so much to gain that no fit is put off. */
  private static final double ROUGH = 0.15;

  /** A well-tuned random walk takes about this many steps a dimension for an effective draw. */
  static final double RANDOM_WALK = 3;

  /** An approximation fails in its tails if it is far out at more than this share of the points. */
  private static final double MOST_UNEXPLAINED = 0.12;

  /** With this share, most of one tail, it has left a thin ridge, and chains cannot follow that. */
  private static final double OFF_THE_RIDGE = 1 / 3.0;

  /** The present approximation's misfit. */
  public double misfit = Double.POSITIVE_INFINITY;

  private final Space space;
  private final Team team;
  private final LinearAlgebraBackend host;
  private final long seed;
  private final boolean maps;
  private final int d;
  private final boolean high;
  private double leastMisfit = Double.POSITIVE_INFINITY;
  private double goodEnough;

  /** The share of the points in its tails at which it was far out. */
  private double unexplained;

  private int fits;

  private final UnvisitedStates unvisited;
  private final FitSchedule schedule = new FitSchedule();

  /** Whether a scale has been profiled. */
  private boolean crossed;

  /** Whether it has looked beyond the ends of a curved approximation. */
  private boolean ended;

  /** Whether the components of a mode are left as they are. */
  private boolean componentsFixed;

  private Consumer<Boolean> conclusion = adopted -> {};

  /** Without {@code maps}, only the modes' shares are fitted. */
  public MapFit(Space space, Team team, LinearAlgebraBackend host, long seed, boolean maps) {
    this.space = space;
    this.team = team;
    this.host = host;
    this.seed = seed;
    this.maps = maps;
    d = space.dimension();
    high = d > Refit.HIGH_DIMENSION;
    unvisited = new UnvisitedStates(space, team, host, seed);
  }

  @Override
  public Optional<Candidate> propose(Input input, Probe probe) {
    Approximation present = input.present();
    ScaleFit scaleFit = new ScaleFit(space, team, host, seed, probe);
    boolean failed =
        fits >= FITS_BEFORE_SPLIT && misfit > Refit.BADLY && present.mixture().size() == 1;
    int scale =
        maps && failed && !crossed && scaleFit.isAffordable(input)
            ? scaleFit.scaleOf(input.states())
            : -1;
    Optional<ScaleFit.Found> profiled = scale < 0 ? Optional.empty() : scaleFit.along(scale, input);
    if (profiled.isPresent()) {
      return Optional.of(offer(profiled.get(), input));
    }
    TailStates tails = new TailStates(space, team, host, seed, probe);
    boolean ends =
        maps
            && !ended
            && tails.canProfile()
            && input.asked().isPresent()
            && (present.mixture().size() > 1 || unexplained > OFF_THE_RIDGE)
            && present.mixture().isCurved();
    List<Extension> parts = ends ? tails.beyondEnds(present, input.states()) : List.of();
    Optional<Approximation> extended =
        ends
            ? onFirstRank(() -> Extension.of(present, input.states(), parts, 1, host))
            : Optional.empty();
    if (extended.isPresent()) {
      return Optional.of(offer(extended.get(), parts, input));
    }
    return refit(input, probe, scale >= 0, ends);
  }

  /** Is told whether a scale was profiled, and whether the ends were looked beyond, in vain. */
  private Optional<Candidate> refit(
      Input input, Probe probe, boolean triedScale, boolean triedEnds) {
    Approximation present = input.present();
    UnvisitedStates.Look look = maps ? unvisited.look(input, probe) : UnvisitedStates.Look.NONE;
    double[] found = look.rows();
    boolean news = found.length > 0;
    boolean warmup = input.asked().isEmpty();
    boolean due = input.asked().map(asked -> news || asked.asks(Finding.Remedy.REFIT)).orElse(true);
    States states = States.ofRows(States.join(input.states().toRows(), unvisited.rows, found), d);
    boolean tries =
        due && (!high || news || !warmup || team.agree(schedule.wantsFit(fits, states)));
    boolean searches =
        maps && tries && (!high || news || team.agree(seeksStructure(input, states)));
    Effort effort =
        new Effort(
            news ? 0 : goodEnough,
            searches,
            Optional.of(space),
            fits >= FITS_BEFORE_SPLIT && !componentsFixed);
    Result result =
        due
            ? fit(input, states, maps ? effort : Effort.NONE, tries, probe)
            : new Result(Optional.empty(), misfit, misfit, 0, unexplained, false);
    Optional<Approximation> withTail = withTail(input, look.parts(), result);
    if (withTail.isPresent()) {
      conclusion =
          adopted -> {
            unvisited.take(look, false);
            componentsFixed |= adopted;
          };
      return Optional.of(new Candidate(withTail.get(), weight(input, misfit, 0), false));
    }
    conclusion =
        adopted -> {
          if (tries) {
            schedule.fitted(
                fits, states.distinct(), searches, adopted || result.before() > ROUGH * d);
          }
          fits += due || look.tail() >= 0 ? 1 : 0;
          unvisited.take(
              look,
              (adopted ? result.after() : result.before())
                  < UNEXPLAINED * (Math.min(misfit, UNEXPLAINED) + 1));
          crossed |= triedScale;
          ended |= triedEnds;
          unexplained = result.unexplained();
          if (maps && (warmup || adopted)) {
            misfit = adopted ? result.after() : result.before();
            leastMisfit = Math.min(leastMisfit, misfit);
            // Fitting takes seconds. Where many states could not better a fair fit, more will not.
            boolean exhausted = !adopted && result.ess() > MANY * d && misfit < 2 * Refit.WELL;
            goodEnough = exhausted ? Math.max(goodEnough, 1.4 * misfit) : 0;
          } else if (high && searches && !result.refuted()) {
            goodEnough = Double.MAX_VALUE;
          }
        };
    // An emulator that has missed a tail must learn again, even behind the same map.
    boolean missed = news && input.emulator().isPresent();
    return result
        .candidate()
        .or(() -> Optional.of(new Candidate(present, input.steps(), false)).filter(same -> missed));
  }

  /**
   * Returns the present approximation with components along a tail that even the refit is too light
   * for. In high dimensions chains do not walk there by themselves. No map is fitted after that, so
   * the present one must be fair where the chains are.
   */
  private Optional<Approximation> withTail(Input input, List<Extension> parts, Result refit) {
    Approximation present = input.present();
    if (parts.isEmpty()
        || !high
        || input.emulator().isPresent()
        || !(misfit < WORTH_TRYING)
        || (present.mixture().size() > 1 && !componentsFixed)) {
      return Optional.empty();
    }
    Function<Approximation, Optional<Approximation>> extend =
        q -> Extension.of(q, input.states(), parts, Extension.SMALL_SHARE, host);
    Approximation best = refit.candidate().map(Candidate::approximation).orElse(present);
    return onFirstRank(() -> extend.apply(best).flatMap(uncovered -> extend.apply(present)));
  }

  /** A refuted fit suited its states far better than fresh draws. More states may mend that. */
  private record Result(
      Optional<Candidate> candidate,
      double before,
      double after,
      double ess,
      double unexplained,
      boolean refuted) {}

  private Candidate offer(ScaleFit.Found found, Input input) {
    conclusion =
        adopted -> {
          fits++;
          crossed = true;
          unvisited.rows =
              adopted ? States.join(unvisited.rows, found.draws().toRows()) : unvisited.rows;
          misfit = adopted ? found.misfit() : misfit;
          leastMisfit = Math.min(leastMisfit, misfit);
        };
    return new Candidate(found.approximation(), weight(input, found.misfit(), 0), true);
  }

  private Candidate offer(Approximation extended, List<Extension> parts, Input input) {
    conclusion =
        adopted -> {
          ended = true;
          for (Extension part : adopted ? parts : List.<Extension>of()) {
            unvisited.rows = States.join(unvisited.rows, part.states().toRows());
          }
        };
    return new Candidate(extended, weight(input, misfit, 0), false);
  }

  /** The filter must not drown a fit in a covariance that has more noise than it has misfit. */
  private double weight(Input input, double after, double ess) {
    return input.steps() * Math.max(1, d * d / 2.0 / Math.max(after, 0.01) / Math.max(ess, 10));
  }

  /** Says whether it gains in tails that no map can fit, at the cost of where the chains are. */
  private boolean harms(Approximation other, Input input) {
    return Refit.misfit(other, input.states(), host)
        > 2 * Refit.misfit(input.present(), input.states(), host) + WORTH_TRYING;
  }

  /**
   * Says whether a slow fit, in high dimensions, may pay. Chains that outrun a random walk gain
   * little from many weak terms, and a young fit's misfit is mostly the noise of its covariance.
   */
  private boolean seeksStructure(Input input, States states) {
    BooleanSupplier hasMuchToGain =
        () ->
            input.asked().map(Assessment::isSlow).orElse(true)
                && (Arrays.stream(states.columns())
                        .anyMatch(x -> RANDOM_WALK * d * states.ess(x) < input.steps())
                    || Refit.showsStrongDependence(states, host));
    // Where there are modes or a hierarchy, those figures miss a lesser mode or a neck.
    MapMixture mixture = input.present().mixture();
    boolean plain = mixture.size() == 1 && !mixture.isCurved() && !crossed;
    return (input.asked().isPresent() || schedule.allowsSearch(fits))
        && (!plain || hasMuchToGain.getAsBoolean());
  }

  /** Unless it tries, it only measures the misfit and looks at the marginals. */
  private Result fit(Input input, States states, Effort effort, boolean tries, Probe probe) {
    Approximation present = input.present();
    boolean warmup = input.asked().isEmpty();
    double unexplained = 0;
    Optional<Refit> own =
        Optional.of(present)
            .filter(q -> team.rank() == 0)
            .map(q -> Refit.of(q, states, tries || !maps ? effort : Effort.MEASURE, host));
    double[] figures =
        own.map(fit -> new double[] {fit.before(), fit.after(), fit.ess()}).orElse(new double[3]);
    team.sum(figures);
    double before = figures[0];
    double ess = figures[2];
    TargetTrials trials = new TargetTrials(team, host, seed, input.step(), probe);
    // Draws are given up only for a far better fit.
    Optional<Approximation> offered =
        onFirstRank(
            () ->
                own.filter(fit -> warmup ? fit.differs() : fit.after() < 0.6 * before - 0.03)
                    .map(Refit::approximation)
                    .filter(q -> states.count() == input.states().count() || !harms(q, input)));
    Optional<Approximation> better =
        offered.filter(other -> holdsUp(other, present, before, figures[1], ess, trials));
    boolean refuted = offered.isPresent() && better.isEmpty();
    double after = better.isPresent() ? figures[1] : before;
    // A change costs the filter a block, so this waits until the marginals are known well.
    if (better.isEmpty()
        && warmup
        && high
        && ess >= FEW * d
        && after > Math.max(BELIEVED, effort.goodEnough())) {
      // It is the filter's own Gaussian, and worth what that remembers.
      Optional<Candidate> eased =
          onFirstRank(() -> Refit.marginalsOnly(present, states, host))
              .map(q -> new Candidate(q, input.filterSteps(), false));
      if (eased.isPresent()) {
        return new Result(eased, before, after, ess, unexplained, refuted);
      }
    }
    if (after < WORTH_TRYING && (better.isPresent() || warmup)) {
      TargetTrials.InTails tails = trials.inTails(better.orElse(present), states);
      unexplained = tails.unexplained();
      better = tails.corrected().isPresent() ? tails.corrected() : better;
    }
    // Slow chains give an approximation that fits each window well, and the next one badly.
    // But components follow the chains a stretch at a time, and gain more from fits than from
    // steps.
    boolean following =
        fits < FITS_THAT_FOLLOW && better.filter(q -> q.mixture().isSplit()).isPresent();
    boolean afresh = after < 0.5 * Math.min(before, following ? before : leastMisfit) - 0.15;
    return new Result(
        better.map(q -> new Candidate(q, weight(input, after, ess), afresh)),
        before,
        after,
        ess,
        unexplained,
        refuted);
  }

  /**
   * Tries a rough fit from few states on draws of its own. In high dimensions noise alone can halve
   * a misfit, so there it gets no benefit of the doubt.
   */
  private boolean holdsUp(
      Approximation other,
      Approximation present,
      double before,
      double after,
      double ess,
      TargetTrials trials) {
    return ess >= (high ? MANY : FEW) * d
        || !(after > BELIEVED)
        || trials.favours(other, present, high ? 128 : 32, high && after > before / 3 ? 0 : 1);
  }

  private Optional<Approximation> onFirstRank(Supplier<Optional<Approximation>> fit) {
    return FirstRank.fits(team, d, fit);
  }

  @Override
  public void conclude(boolean adopted) {
    conclusion.accept(adopted);
    conclusion = none -> {};
  }

  public boolean failsInTails() {
    return unexplained > MOST_UNEXPLAINED;
  }

  /** Is told of components that chains visit too seldom for a fit to value them. */
  public void fixComponents() {
    componentsFixed = true;
  }

  /** Forgets the misfits, as the approximation has gained a mode. */
  public void reset() {
    misfit = Double.POSITIVE_INFINITY;
    leastMisfit = misfit;
  }

  @Override
  public void keep(Snapshot snapshot) {
    unvisited.keep(snapshot);
    schedule.keep(snapshot);
    fits = snapshot.keep("fits", fits);
    crossed = snapshot.keepFlag("crossed", crossed);
    ended = snapshot.keepFlag("ended", ended);
    componentsFixed = snapshot.keepFlag("components-fixed", componentsFixed);

    unexplained = snapshot.keepIfAny("unexplained", new double[] {unexplained})[0];
    goodEnough = snapshot.keep("good-enough", goodEnough);
    misfit = snapshot.keep("misfit", misfit);
    leastMisfit = snapshot.keep("least-misfit", leastMisfit);
  }
}
