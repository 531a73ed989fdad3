package org.vbam.fit;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.vbam.check.Assessment;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.Extension;
import org.vbam.map.Refit;
import org.vbam.parallel.Team;
import org.vbam.space.Space;
import org.vbam.start.Probe;
import org.vbam.state.Snapshot;

/**
 * Adds components for regions that the chains may have missed: the necks of a large hierarchy, and
 * {@link FarRegions}. It looks once for each, when the chains have nearly mixed.
 */
public final class RegionFit implements Fit {
  /** Most looks find nothing, so one waits until the probe could pay for so many first walks. */
  private static final int WALKS_AFFORDED = 5;

  private final Space space;
  private final Team team;
  private final LinearAlgebraBackend host;
  private final long seed;
  private boolean soughtFarRegions;
  private boolean soughtNecks;
  private Runnable conclusion = () -> {};

  public RegionFit(Space space, Team team, LinearAlgebraBackend host, long seed) {
    this.space = space;
    this.team = team;
    this.host = host;
    this.seed = seed;
  }

  @Override
  public Optional<Candidate> propose(Input input, Probe probe) {
    Optional<Assessment> mixed = input.asked().filter(Assessment::isNearlyMixed);
    TailStates tails = new TailStates(space, team, host, seed, probe);
    // In few dimensions chains walk into a neck, and with a good map they leap there.
    boolean necks =
        !soughtNecks
            && space.dimension() > Refit.HIGH_DIMENSION
            && tails.canProfile()
            && input.emulator().isEmpty()
            && input.present().mixture().modeCount() == 1
            && mixed.filter(asked -> asked.sample().misfit >= Refit.BADLY).isPresent();
    List<Extension> parts = necks ? tails.necks(input.states()) : List.of();
    Optional<Approximation> withNecks =
        parts.isEmpty()
            ? Optional.empty()
            : FirstRank.fits(
                team,
                space.dimension(),
                () ->
                    Extension.of(
                        input.present(), input.states(), parts, Extension.SMALL_SHARE, host));
    // As the search does, it looks far only where some parameter has two bounds.
    boolean far =
        !soughtFarRegions
            && withNecks.isEmpty()
            && mixed.isPresent()
            && IntStream.range(0, space.size()).anyMatch(space::hasTwoBounds)
            && probe.remaining() >= WALKS_AFFORDED * TemperedWalk.cost(space.dimension());
    Optional<Approximation> extended =
        far
            ? new FarRegions(space, team, host, input.present(), input.states()).cover(probe, seed)
            : withNecks;
    conclusion =
        () -> {
          soughtNecks |= necks;
          soughtFarRegions |= far;
        };
    return extended.map(q -> new Candidate(q, input.filterSteps(), false));
  }

  @Override
  public void conclude(boolean adopted) {
    conclusion.run();
    conclusion = () -> {};
  }

  @Override
  public void keep(Snapshot snapshot) {
    soughtFarRegions = snapshot.keepFlag("sought-far-regions", soughtFarRegions);
    soughtNecks = snapshot.keepFlag("sought-necks", soughtNecks);
  }
}
