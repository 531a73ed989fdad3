package org.vbam.run;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.InvalidInputException;
import org.vbam.core.LogDensity;
import org.vbam.core.SamplingException;
import org.vbam.evaluation.Evaluation;
import org.vbam.evaluation.FailurePolicy;
import org.vbam.evaluation.Model;
import org.vbam.evaluation.ModelFailure;
import org.vbam.evaluation.Predictor;
import org.vbam.evaluation.Remote;
import org.vbam.evaluation.WorkerPool;
import org.vbam.options.Options;
import org.vbam.output.Finished;
import org.vbam.parallel.Team;
import org.vbam.plan.Frontend;
import org.vbam.plan.Plan;
import org.vbam.plan.Request;
import org.vbam.state.Snapshot;
import org.vbam.state.SnapshotFormat;

/**
 * Ranks that outnumber the chains. Rank 0 runs them all, and in each round every rank evaluates one
 * point. At the end the others get its result.
 */
final class RankPool {
  private static final double END = -1;

  private final Team team;
  private final BooleanSupplier stop;
  private boolean stopAsked;

  private RankPool(Team team, BooleanSupplier stop) {
    this.team = team;
    this.stop = stop;
  }

  /** Says whether a request has fewer chains than ranks. All ranks call this together. */
  static boolean isNeeded(Request request, Team team) {
    Path folder = request.resumeFrom();
    long chains = request.settings().find(Options.CHAINS).orElse(Options.AUTO_CHAINS);
    if (folder != null && team.rank() == 0 && team.size() > 1) {
      try {
        chains =
            ChainFiles.readRecord(folder).get("chains") instanceof Long stored ? stored : chains;
      } catch (InvalidInputException e) {
        // The run itself says what is wrong with its folder.
      }
    }
    return team.agree(chains != Options.AUTO_CHAINS && chains < team.size() ? 1 : 0) != 0;
  }

  /** Runs {@code lead} on rank 0, and serves it on the others. */
  static Finished run(
      Request request,
      Team team,
      BooleanSupplier stop,
      BiFunction<RankPool, BooleanSupplier, Finished> lead) {
    RankPool ranks = new RankPool(team, stop);
    try {
      if (team.rank() != 0) {
        return ranks.serve(request);
      }
      Finished finished = lead.apply(ranks, () -> ranks.stopAsked || stop.getAsBoolean());
      team.concatenate(new double[] {END});
      team.gather(finished.encode());
      return finished;
    } catch (RuntimeException | Error e) {
      team.fail(e);
      throw e;
    }
  }

  int size() {
    return team.size();
  }

  /**
   * An order is the number of outputs, the time limit, whether to use a process, the numbers of
   * inputs and of predictions, and each point after whether it is exploratory.
   */
  WorkerPool poolFor(Model model, Plan plan) {
    Queue<Evaluation> queue = new ArrayDeque<>();
    double[] head = {
      plan.outputs(),
      plan.settings.find(Options.EVAL_TIMEOUT).orElse(Double.POSITIVE_INFINITY),
      plan.target instanceof Remote ? 1 : 0,
      plan.inputs(),
      plan.predictions()
    };
    return fresh -> {
      queue.addAll(fresh);
      List<Evaluation> round =
          Stream.generate(queue::remove).limit(Math.min(size(), queue.size())).toList();
      team.concatenate(
          DoubleStream.concat(
                  Arrays.stream(head),
                  round.stream()
                      .flatMapToDouble(
                          job ->
                              DoubleStream.concat(
                                  DoubleStream.of(model.policy.isExploratory(job.point) ? 1 : 0),
                                  Arrays.stream(job.point, 0, plan.inputs()))))
              .toArray());
      model.run(round.get(0));
      byte[][] answers = team.gather(new byte[0]);
      for (int rank = 1; rank < size(); rank++) {
        Snapshot answer = SnapshotFormat.decode(answers[rank]);
        stopAsked |= answer.keep("stop", false);
        if (rank < round.size()) {
          keep(round.get(rank), answer);
        }
      }
      return round;
    };
  }

  /** Sends a job's outcome, or receives it. */
  private static void keep(Evaluation job, Snapshot message) {
    message.keepAll("results", job.results);
    job.seconds = message.keep("seconds", job.seconds);
    Throwable failure = job.failure;
    boolean ours = failure instanceof SamplingException;
    String text =
        message.keep(
            "failure",
            failure == null
                ? ""
                : ours ? String.valueOf(failure.getMessage()) : failure.toString());
    boolean fatal = message.keep("fatal", failure != null && !FailurePolicy.isModels(failure));
    job.failure =
        text.isEmpty() ? null : fatal ? new SamplingException(text) : new ModelFailure(text);
  }

  private Finished serve(Request request) {
    Frontend frontend = Frontend.of(request.listener());
    LogDensity target = request.target();
    Model model = null;
    try {
      while (true) {
        double[] order = team.concatenate(new double[0]);
        if (order[0] == END) {
          return Finished.decode(team.gather(new byte[0])[0]);
        }
        if (order[2] != 0) {
          target = target instanceof Remote ? target : frontend.inProcesses().orElseThrow();
        }
        if (target instanceof Remote remote) {
          remote.limitTime(order[1]);
        }
        Snapshot answer = Snapshot.forSaving();
        int size = (int) order[3];
        if (model == null) {
          if (target instanceof Predictor predictor) {
            predictor.expectPredictions((int) order[4]);
          }
          List<String> names =
              target.dimension() > 0
                  ? target.names()
                  : IntStream.rangeClosed(1, size).mapToObj(i -> "theta." + i).toList();
          model = Evaluators.modelOf(target, frontend, names, size, (int) order[0], false);
        }
        int at = 5 + team.rank() * (size + 1);
        if (at < order.length) {
          Evaluation job =
              new Evaluation(Arrays.copyOfRange(order, at + 1, at + 1 + size), (int) order[0]);
          model.policy.exploring = order[at] != 0;
          model.run(job);
          keep(job, answer);
        }
        answer.keep("stop", stop.getAsBoolean());
        team.gather(SnapshotFormat.encode(answer));
      }
    } finally {
      if (model != null) {
        model.close();
      }
      if (target instanceof Remote remote) {
        remote.release();
      }
    }
  }
}
