package org.vbam.fit;

import java.util.Arrays;
import java.util.List;
import org.vbam.check.Assessment;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.map.Approximation;
import org.vbam.map.Extension;
import org.vbam.map.States;
import org.vbam.parallel.Team;
import org.vbam.space.Space;
import org.vbam.start.Probe;
import org.vbam.state.Snapshot;

/**
 * States where the chains have not been: on shelves, in tails and in necks. Every later fit has
 * them.
 */
final class UnvisitedStates {
  private static final int MOST_TAILS_FOLLOWED = 2;

  double[] rows = new double[0];

  private final Space space;
  private final Team team;
  private final LinearAlgebraBackend host;
  private final long seed;

  /** The tails that have been followed. */
  private double[] followed = new double[0];

  /** Whether it has looked for shelves. */
  private boolean scanned;

  /**
   * What one look has found. Nothing changes until it is taken.
   *
   * @param tail the one that was followed, or −1
   * @param parts of that tail
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Look(int tail, double[] shelves, List<Extension> parts) {
    static final Look NONE = new Look(-1, new double[0], List.of());

    double[] rows() {
      return States.join(
          shelves,
          States.join(parts.stream().map(part -> part.states().toRows()).toArray(double[][]::new)));
    }
  }

  UnvisitedStates(Space space, Team team, LinearAlgebraBackend host, long seed) {
    this.space = space;
    this.team = team;
    this.host = host;
    this.seed = seed;
  }

  Look look(Fit.Input input, Probe probe) {
    Approximation present = input.present();
    TailStates tails = new TailStates(space, team, host, seed, probe);
    double[] none = new double[0];
    int tail =
        input
            .asked()
            .map(Assessment::tail)
            .filter(own -> tails.canProfile() && mayFollow(own))
            .orElse(-1);
    return new Look(
        tail,
        scanned ? none : new Shelves(space, team, host, probe).find(present, input.states()),
        tail < 0
            ? List.of()
            : tails.follow(present, input.emulator(), input.states(), tail, followed.length));
  }

  private boolean mayFollow(int tail) {
    return tail >= 0
        && !space.isPeriodic(space.parameterOf(tail % space.dimension()))
        && followed.length < MOST_TAILS_FOLLOWED
        && Arrays.stream(followed).noneMatch(done -> done == tail);
  }

  /** Tails that no map explains would drown the chains' own states in every later misfit. */
  void take(Look look, boolean explained) {
    followed = look.tail() < 0 ? followed : States.join(followed, new double[] {look.tail()});
    rows = States.join(rows, explained ? look.rows() : look.shelves());
    scanned = true;
  }

  void keep(Snapshot snapshot) {
    followed = snapshot.keep("followed", followed);
    rows = snapshot.keep("tail-states", rows);
    scanned = snapshot.keepFlag("scanned", scanned);
  }
}
