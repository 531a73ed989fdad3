package org.vbam.adapt;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.vbam.chain.Chain;
import org.vbam.map.MapMixture;
import org.vbam.random.RandomStream;
import org.vbam.state.Snapshot;

/**
 * One chain's proposal under {@link Auto}: a move and a label, and then the way back through the
 * map; or a draw of the emulator.
 */
final class AutoProposal implements PooledProposal {
  final MoveTuning tuning;

  private final Auto method;
  private final HostBlock host;
  private final int chain;
  private final RandomStream random;
  private final double[] start;
  private final WhitenedState state;
  private final MappedState mapped;

  /**
   * Each move's recent acceptance probability. It serves only to guess, and no checkpoint has it.
   */
  private final double[] alphas;

  private int move;
  private @Nullable EmulatorDraws draws;

  /** The step whose candidate is the emulator's, or −1 if the last one was a move's. */
  private long emulated = -1;

  AutoProposal(Auto method, HostBlock host, int chain, Chain own, MoveTuning tuning) {
    this.method = method;
    this.host = host;
    this.chain = chain;
    this.tuning = tuning;
    random = own.random;
    start = own.position;
    state = new WhitenedState(start.length);
    mapped = new MappedState();
    alphas = new double[Move.ALL.size() + 1];
    Arrays.fill(alphas, 0.4);
  }

  private AutoProposal(AutoProposal other) {
    method = other.method;
    host = other.host;
    chain = other.chain;
    random = other.random;
    start = other.start;
    alphas = other.alphas;
    tuning = other.tuning.copy();
    state = other.state.copy();
    mapped = other.mapped.copy();
    draws = other.draws == null ? null : new EmulatorDraws(other.draws);
  }

  void use(@Nullable EmulatorDraws from) {
    draws = from;
  }

  /** Is told that a kernel has moved the chain. */
  void displace(long step, double[] position) {
    place(step, position);
    if (draws != null) {
      draws.displaced();
    }
  }

  /** Puts the chain behind the map afresh, with a label that has its law given the position. */
  private void place(long step, double[] position) {
    MapMixture mixture = method.mixture();
    mapped.place(
        mixture, position, mixture.drawLabel(position, random.acceptanceUniform(-1 - step)));
    if (draws != null) {
      draws.moved(false);
    }
  }

  @Override
  public double propose(long step, double[] position, double[] candidate) {
    int at = host.locate(chain, step);
    return propose(step, host.increments(chain), at, position, candidate);
  }

  private double propose(
      long step, Increments drawn, int at, double[] position, double[] candidate) {
    emulated = draws != null && draws.takes(step) ? step : -1;
    if (draws != null && emulated >= 0) {
      return draws.propose(step, position, candidate);
    }
    random.seekOthers(step);
    move = tuning.pick(random.nextDouble());
    Move kind = Move.ALL.get(move);
    double size = tuning.drawSize(move, random);
    if (mapped.drawLabel(random)) {
      // The walk makes the plain jump, with w unchanged.
      size = kind == Move.WALK ? 0 : size;
      tuning.typical = false;
    }
    double hastings =
        state.propose(
            kind,
            size,
            random,
            drawn.normals,
            drawn.products,
            at,
            host.mean,
            mapped.of(position),
            mapped.trial(candidate));
    return hastings + mapped.locate(position, candidate);
  }

  @Override
  public void observe(long step, double alpha, boolean accepted, double[] position) {
    alphas[kind()] += (alpha - alphas[kind()]) / 32;
    decide(alpha, accepted, position);
    if (draws != null) {
      draws.passed(step);
    }
    if (!method.isFrozen()) {
      host.visited.add(chain, accepted, mapped.of(position));
    }
  }

  /** Returns the last step's move, or the index after them for a draw of the emulator. */
  private int kind() {
    return emulated >= 0 ? Move.ALL.size() : move;
  }

  private void decide(double alpha, boolean accepted, double[] position) {
    if (accepted && emulated >= 0) {
      place(emulated, position);
      state.set(method.approximation().orElseThrow().whiten(mapped.of(position)), 0);
    } else if (accepted) {
      state.accept();
      mapped.accept();
    }
    if (accepted && draws != null) {
      draws.moved(emulated >= 0);
    }
    if (!method.isFrozen()) {
      tuning.observe(move, alpha, accepted, state.jump);
    }
  }

  @Override
  public Optional<Forecast> forecast() {
    return Optional.of(new Ahead(new AutoProposal(this)));
  }

  private record Ahead(AutoProposal copy) implements Forecast {
    @Override
    public boolean reaches(long step) {
      return copy.host.reaches(step, copy.method.isFrozen())
          && (copy.draws == null || copy.draws.reaches(step));
    }

    @Override
    public double propose(long step, double[] position, double[] candidate) {
      Increments drawn = copy.host.ahead(copy.chain, step);
      return copy.propose(
          step, drawn, copy.host.locateIn(drawn, copy.chain, step), position, candidate);
    }

    @Override
    public boolean isIndependent() {
      return copy.emulated >= 0
          || (copy.state.keepsNothing() && Move.ALL.get(copy.move) != Move.STUDENT);
    }

    @Override
    public double likelyLogRatio() {
      return walks() ? copy.state.likelyRise() : 0;
    }

    private boolean walks() {
      return copy.emulated < 0 && Move.ALL.get(copy.move) == Move.WALK;
    }

    @Override
    public double likelyAlpha() {
      return walks() ? Math.exp(likelyLogRatio()) : copy.alphas[copy.kind()];
    }

    @Override
    public void decide(boolean accepted, double[] candidate) {
      copy.decide(0, accepted, candidate);
    }
  }

  @Override
  public double scale() {
    return tuning.values[0] * tuning.values[0];
  }

  @Override
  public double[] tuning() {
    return tuning.values;
  }

  @Override
  public WhitenedState whitened() {
    return state;
  }

  @Override
  public MappedState mapped() {
    return mapped;
  }

  @Override
  public void keep(Snapshot snapshot) {
    if (snapshot.isRestoring()) {
      mapped.place(method.mixture(), start);
    }
    mapped.keep(snapshot);
    state.keep(snapshot);
    tuning.keep(snapshot);
    if (draws != null) {
      draws.keep(snapshot);
    }
    if (!method.isFrozen()) {
      host.visited.keep(chain, snapshot);
    }
  }
}
