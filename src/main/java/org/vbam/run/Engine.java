package org.vbam.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vbam.adapt.Adaptation;
import org.vbam.adapt.Context;
import org.vbam.chain.Chain;
import org.vbam.chain.ChainGroup;
import org.vbam.chain.ChainRunner;
import org.vbam.chain.HostChains;
import org.vbam.chain.Kernel;
import org.vbam.chain.Observer;
import org.vbam.chain.Prefetcher;
import org.vbam.chain.Proposal;
import org.vbam.core.InvalidInputException;
import org.vbam.evaluation.Counts;
import org.vbam.evaluation.Evaluator;
import org.vbam.evaluation.FailurePolicy;
import org.vbam.evaluation.Model;
import org.vbam.filter.FilterState;
import org.vbam.fit.Fit;
import org.vbam.linalg.BackendTarget;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;
import org.vbam.map.Approximation;
import org.vbam.options.Options;
import org.vbam.output.History;
import org.vbam.parallel.Team;
import org.vbam.parallel.Workers;
import org.vbam.plan.Plan;
import org.vbam.random.RandomStream;
import org.vbam.start.EvaluatedPoint;
import org.vbam.state.Snapshot;

/** This rank's chains and their method, advanced block by block. */
public final class Engine {
  /** A slice of queued steps ends with a wait, which this many steps make small. */
  private static final int SHORTEST_DEVICE_SLICE = 64;

  final List<Chain> chains = new ArrayList<>();
  final Context context;
  final Adaptation adaptation;

  /** The backend itself, unless that is a device. */
  final LinearAlgebraBackend host;

  /** The steps that every chain has made. */
  long step;

  final long shortestSlice;

  private final Plan plan;
  private final List<Kernel> kernels;
  private final @Nullable Evaluator forKernels;
  private final ChainRunner runner;
  private boolean blockBegun;

  public Engine(
      Plan plan,
      Team team,
      LinearAlgebraBackend backend,
      Evaluators evaluators,
      Workers workers,
      List<Kernel> kernels,
      IntFunction<RandomStream> streams,
      Consumer<String> warnings) {
    this.plan = plan;
    this.kernels = kernels;
    host = evaluators.host;
    int end = team.shareStart(team.rank() + 1, plan.chains);
    for (int number = team.shareStart(team.rank(), plan.chains); number < end; number++) {
      chains.add(new Chain(number, streams.apply(number), plan.dimension));
    }
    chains.forEach(chain -> chain.derived = new double[plan.outputs()]);
    double[][] sigma0 = sigma0();
    context =
        new Context(
            plan.settings,
            backend,
            team,
            workers,
            plan.space,
            plan.posterior,
            plan.emulates ? null : evaluators.resident(),
            plan.seed,
            chains,
            plan.chains,
            plan.block,
            sigma0,
            factor(host, sigma0),
            warnings);
    adaptation = plan.method.factory.apply(context);
    runner =
        adaptation
            .onDevice()
            .orElseGet(() -> new HostChains(groups(evaluators), workers, ahead(evaluators)));
    forKernels = kernels.isEmpty() ? null : evaluators.forBatches(chains.size());
    // Every rank must cut the same slices, whatever its backend.
    shortestSlice = (long) team.agree(isOnDevice() ? SHORTEST_DEVICE_SLICE : 1);
  }

  boolean isOnDevice() {
    return adaptation.onDevice().isPresent();
  }

  /** Returns the most that a step of all chains may take. */
  long evaluationsOfAStep() {
    return plan.chains * (1L + kernels.stream().mapToInt(Kernel::mostEvaluations).sum());
  }

  /** The user's covariance is of points; without one, it is I in the chains' coordinates. */
  private double[][] sigma0() {
    double[] start = plan.space.toPosition(plan.space.initialPoint());
    return plan.settings
        .find(Options.SIGMA0)
        .map(grid -> plan.space.toPositions(grid.square(plan.space.size()), start))
        .orElseGet(() -> Matrices.identity(plan.dimension, 1));
  }

  private static double[][] factor(LinearAlgebraBackend host, double[][] sigma0) {
    double[][] checked = FilterState.checkedCovariance("--sigma0", sigma0);
    try (Matrix factor = Matrices.upload(host, checked);
        Matrix status = host.allocate(1, 1)) {
      host.cholesky(factor, status, 0);
      if (Matrices.values(host, status)[0] != 0) {
        throw new InvalidInputException("--sigma0 is not positive definite.");
      }
      return Matrices.download(host, factor);
    }
  }

  /** The groups never depend on the threads, since a batch's rounding may depend on its size. */
  private List<ChainGroup> groups(Evaluators evaluators) {
    boolean dense = plan.target instanceof BackendTarget;
    // A matrix product pays from 8 columns on; below that, more groups serve more threads.
    int size =
        dense && chains.size() >= 16
            ? Math.min(chains.size() / 2, chains.size() < 128 ? 16 : 32)
            : 1;
    if (evaluators.isOnDevice()
        || !plan.target.isThreadSafe()
        || (!dense && Model.hasBatchForm(plan.target))) {
      size = chains.size();
    }
    List<ChainGroup> groups = new ArrayList<>();
    for (int first = 0; first < chains.size(); first += size) {
      int end = Math.min(first + size, chains.size());
      List<Proposal> proposals = new ArrayList<>();
      for (int c = first; c < end; c++) {
        proposals.add(adaptation.proposal(c));
      }
      groups.add(
          new ChainGroup(
              chains.subList(first, end), proposals, evaluators.forBatches(end - first)));
    }
    return groups;
  }

  private Optional<HostChains.Ahead> ahead(Evaluators evaluators) {
    List<Proposal> proposals =
        IntStream.range(0, chains.size()).mapToObj(adaptation::proposal).toList();
    return evaluators.dispatcher.map(
        dispatcher ->
            new HostChains.Ahead(
                new ChainGroup(chains, proposals, evaluators.forBatches(chains.size())),
                dispatcher,
                new Prefetcher(plan.space, dispatcher)));
  }

  /** Is told that the chains go on unchanged up to a step, and says where their mass lies. */
  void beginRound(long end, FailurePolicy policy) {
    runner.headFor(end);
    if (!isOnDevice()) {
      adaptation
          .approximation()
          .ifPresent(q -> policy.isRemote = point -> q.isRemote(plan.space.toPosition(point)));
    }
  }

  /** Puts the chains where the start left them. */
  void place(InitialState initial) {
    adaptation.begin(initial.mean(), initial.covariance());
    double[] point = new double[plan.space.size()];
    for (Chain chain : chains) {
      EvaluatedPoint start = initial.starts().get(chain.number % initial.starts().size());
      chain.position = start.x().clone();
      chain.logDensity = start.f();
      chain.derived = initial.derived().get(chain.number % initial.starts().size()).clone();
      chain.targetLogDensity = start.f() - plan.space.toPoint(start.x(), point);
    }
    initial
        .approximation()
        .ifPresent(approximation -> adopt(new Fit.Candidate(approximation, 0, true)));
  }

  /** Goes on warming up from another approximation, if the filter takes it. */
  boolean adopt(Fit.Candidate other) {
    double[][] covariance = other.approximation().covariance(host);
    runner.fetch();
    try {
      adaptation.adopt(other.approximation(), covariance, other.weight(), other.afresh());
    } catch (InvalidInputException degenerate) {
      return false;
    }
    blockBegun = false;
    return true;
  }

  /** Goes on warming up from the frozen approximation. */
  void thaw() {
    adaptation
        .approximation()
        .ifPresent(q -> adopt(new Fit.Candidate(q, (double) step * plan.chains / 4, false)));
  }

  /**
   * Advances every chain to a step. Blocks end at multiples of their length, wherever this does.
   */
  void advance(long end, double secondsPerStep, Observer observer) {
    while (step < end) {
      long first = step;
      long blockStart = first - first % plan.block;
      long last = Math.min(end, blockStart + plan.block);
      if (!blockBegun) {
        adaptation.beginBlock(blockStart, first > blockStart);
        blockBegun = true;
      }
      double seconds = secondsPerStep * (double) (last - first);
      runner.advance(first, last, seconds, observer);
      step = last;
      if (last == blockStart + plan.block) {
        adaptation.endBlock();
        blockBegun = false;
        applyKernels(observer);
      }
    }
    runner.finish(observer);
  }

  private void applyKernels(Observer observer) {
    Evaluator evaluator = forKernels;
    if (evaluator != null) {
      runner.finish(observer);
      runner.fetch();
      kernels.forEach(kernel -> kernel.move(step, chains, evaluator));
      adaptation.moved(step);
    }
  }

  void moveCountsTo(Counts counts) {
    if (forKernels != null) {
      counts.take(forKernels.counts);
    }
    runner.moveCountsTo(counts);
  }

  /** Every rank must call this. */
  History.Totals totals() {
    double accepted = 0;
    double scale = 0;
    double logDensity = 0;
    for (int c = 0; c < chains.size(); c++) {
      accepted += (double) chains.get(c).accepted;
      scale += adaptation.proposal(c).scale();
      logDensity += chains.get(c).targetLogDensity;
    }
    double[] sums = {accepted, scale, logDensity};
    context.team().sum(sums);
    return new History.Totals(sums[0], sums[1], sums[2]);
  }

  /**
   * Returns Σ in the user's coordinates, to first order about the chains. Every rank must call it.
   */
  double[][] proposalCovariance() {
    Approximation approximation = adaptation.approximation().orElse(null);
    if (approximation == null) {
      return plan.space.toPoints(adaptation.covariance(), center());
    }
    int label = approximation.mixture().largest();
    double[][] covariance =
        approximation.mixture().isIdentity()
            ? adaptation.covariance()
            : approximation.spread(label, host);
    return plan.space.toPoints(
        covariance, approximation.position(label, new double[plan.dimension]));
  }

  private double[] center() {
    runner.fetch();
    double[] mean = new double[plan.dimension];
    for (Chain chain : chains) {
      Arrays.setAll(mean, i -> mean[i] + chain.position[i] / plan.chains);
    }
    context.team().sum(mean);
    return mean;
  }

  /** Keeps what all ranks share. */
  void keepShared(Snapshot snapshot) {
    step = snapshot.keep("step", step);
    plan.space.keep(snapshot);
    adaptation.keep(snapshot.child("method"));
    kernels.forEach(kernel -> kernel.keep(snapshot.child("kernels")));
  }

  /** Keeps this rank's chains, under their numbers, so that any number of ranks can go on. */
  void keepChains(Snapshot snapshot) {
    runner.fetch();
    for (int c = 0; c < chains.size(); c++) {
      Snapshot own = snapshot.child("chain/" + chains.get(c).number);
      chains.get(c).keep(own);
      adaptation.proposal(c).keep(own);
    }
  }
}
