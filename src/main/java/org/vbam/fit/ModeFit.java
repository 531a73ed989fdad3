package org.vbam.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vbam.check.Finding;
import org.vbam.check.OutlierCheck;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.MapMixture;
import org.vbam.map.States;
import org.vbam.parallel.Team;
import org.vbam.start.EvaluatedPoint;
import org.vbam.start.GaussianApproximation;
import org.vbam.start.Mode;
import org.vbam.start.ModeSearch;
import org.vbam.start.Probe;
import org.vbam.start.WhiteningBasis;
import org.vbam.state.Snapshot;

/** Climbs from states that the approximation cannot explain, and adds the modes that it finds. */
public final class ModeFit implements Fit {
  private static final int CLIMBS = 3;

  /** After so many looks in vain, in warm-up and in all, the next waits for the last draws. */
  private static final int IN_WARMUP = 1;

  private static final int IN_ALL = 2;

  private final Team team;
  private final LinearAlgebraBackend host;
  private final Modes known;
  private final long seed;
  private int fruitless;

  /** The log masses after the last look, if there was one. */
  private double @Nullable [] found;

  public ModeFit(Team team, LinearAlgebraBackend host, Modes known, long seed) {
    this.team = team;
    this.host = host;
    this.known = known;
    this.seed = seed;
  }

  @Override
  public Optional<Candidate> propose(Input input, Probe probe) {
    Approximation present = input.present();
    int count = present.mixture().size();
    int d = present.mean().length;
    boolean due =
        input
            .asked()
            .map(
                asked ->
                    asked.asks(Finding.Remedy.SEEK_MODE)
                        && (fruitless < IN_ALL || asked.isEnough()))
            .orElse(fruitless < IN_WARMUP);
    List<EvaluatedPoint> outliers =
        due && count < ModeSearch.MOST_MODES ? outliers(present, input.states()) : List.of();
    if (outliers.isEmpty()) {
      return Optional.empty();
    }
    found = known.logMasses;
    List<Mode> modes = new ArrayList<>();
    MapMixture mixture = present.mixture();
    List<Approximation> parts =
        new ArrayList<>(
            IntStream.range(0, mixture.modeCount()).mapToObj(m -> present.mode(m, host)).toList());
    for (int k = 0; k < count; k++) {
      double[] middle = present.position(k, new double[d]);
      Optional<Approximation> local = Approximation.gaussian(middle, present.spread(k, host), host);
      if (local.isEmpty() || probe.remaining() < 100L * (count + d)) {
        return Optional.empty();
      }
      EvaluatedPoint centre = new EvaluatedPoint(middle, probe.evaluate(middle));
      modes.add(
          new Mode(
              new GaussianApproximation(centre, WhiteningBasis.ofFactor(local.get().factor()), 0)
                  .weighed(),
              host));
    }
    ModeSearch search = new ModeSearch(probe, host, modes, known.noise, seed);
    search.follow(outliers, 500 + 60L * d);
    List<Mode> all = search.all();
    all.subList(count, all.size()).forEach(mode -> parts.add(mode.approximation()));
    double[] each = all.stream().mapToDouble(mode -> mode.gaussian().logMass()).toArray();
    double[] masses =
        States.join(
            IntStream.range(0, mixture.modeCount())
                .mapToDouble(
                    m ->
                        Arrays.stream(mixture.labelsOf(m))
                            .mapToDouble(k -> each[k])
                            .reduce(Double.NEGATIVE_INFINITY, MapMixture::logSum))
                .toArray(),
            Arrays.copyOfRange(each, count, each.length));
    System.arraycopy(known.logMasses, 0, masses, 0, known.logMasses.length);
    found = masses;
    return all.size() > count && Arrays.stream(masses).allMatch(Double::isFinite)
        ? Optional.of(new Candidate(Approximation.byMasses(parts, masses, host), 0, true))
        : Optional.empty();
  }

  /** The highest of them are nearest to the top of their hill. */
  private List<EvaluatedPoint> outliers(Approximation present, States states) {
    double[] weights = present.logWeights(states, host);
    double[] chosen =
        OutlierCheck.outliers(weights, present.mean().length)
            .boxed()
            .sorted(Comparator.comparingDouble(n -> -states.logDensity()[n] - weights[n]))
            .limit(team.rank() == 0 ? CLIMBS : 0)
            .mapToDouble(n -> n)
            .toArray();
    return Arrays.stream(team.concatenate(chosen))
        .mapToObj(n -> new EvaluatedPoint(states.position((int) n), states.logDensity()[(int) n]))
        .toList();
  }

  @Override
  public void conclude(boolean adopted) {
    if (found != null) {
      known.logMasses = adopted ? found : known.logMasses;
      fruitless += adopted ? 0 : 1;
    }
    found = null;
  }

  @Override
  public void keep(Snapshot snapshot) {
    fruitless = snapshot.keep("late-searches", fruitless);
  }
}
