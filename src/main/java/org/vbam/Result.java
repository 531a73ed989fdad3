package org.vbam;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.vbam.core.ModeShare;
import org.vbam.core.Outcome;
import org.vbam.diagnostics.Draws;
import org.vbam.diagnostics.Moments;
import org.vbam.diagnostics.Summary;
import org.vbam.draws.Findings;
import org.vbam.io.Json;
import org.vbam.output.Finished;

/** What a run found. Look at {@link #outcome} before trusting it. */
public final class Result implements AutoCloseable {
  private final Finished run;

  Result(Finished run) {
    this.run = run;
  }

  /** Returns how the run ended. */
  public Outcome outcome() {
    return Outcome.valueOf(run.text("status").toUpperCase(Locale.ROOT));
  }

  /** Says in words how the run ended, and what to try if it fell short. */
  public String message() {
    return run.text("message");
  }

  /** Returns each parameter's estimates and diagnostics. */
  public Summary summary() {
    return run.summary();
  }

  /**
   * Returns the kept draws. Quantity 0 is the log density, quantity i + 1 is parameter i, and the
   * derived quantities follow.
   */
  public Draws draws() {
    return run.draws();
  }

  /**
   * Returns a simulator's predictions, as chains × draws × observations. With very many
   * observations only the first draws have them, and without observations none has.
   */
  public double[][][] predictions() {
    int chains = run.draws().chains();
    double[][][] all = new double[chains][run.predictions().size() / chains][];
    for (int n = 0; n < run.predictions().size(); n++) {
      all[n % chains][n / chains] = run.predictions().get(n).clone();
    }
    return all;
  }

  /** Returns the mean of the kept draws. */
  public double[] mean() {
    return Moments.mean(run.draws());
  }

  /** Returns the covariance of the kept draws. */
  public double[][] covariance() {
    return Moments.covariance(run.draws());
  }

  /** Returns the final Σ without λ. Transformed parameters are carried back to first order. */
  public double[][] proposalCovariance() {
    return Arrays.stream(run.proposalCovariance()).map(double[]::clone).toArray(double[][]::new);
  }

  /**
   * Returns the separate modes in which draws lie, the largest first, or none if there is only one.
   */
  public List<ModeShare> modes() {
    return Findings.of(run.record()).modes();
  }

  /** Returns log Z, or NaN if it was not asked for or could not be trusted. */
  public double logEvidence() {
    return Findings.of(run.record()).logEvidence();
  }

  /** Returns the standard error of {@link #logEvidence}. */
  public double logEvidenceError() {
    return Findings.of(run.record()).logEvidenceError();
  }

  /**
   * Returns how far the means and sds of approximate draws may be off, as a share of the sd. It is
   * NaN for exact draws.
   */
  public double approximateError() {
    return Findings.of(run.record()).approximateError();
  }

  /**
   * Says, in lines of text, what shape was learned, where modes were sought and found, and log Z.
   */
  public List<String> findings() {
    return Findings.lines(run.record(), run.draws().names());
  }

  /** Returns the warnings that the listener got, those before a resume included. */
  public List<String> warnings() {
    return Json.texts(run.record().get("warnings"));
  }

  /** Returns the seed, given or chosen. */
  public long seed() {
    return run.number("seed").longValue();
  }

  /** Returns the name of the backend that ran. */
  public String backend() {
    return run.text("backend");
  }

  /** Returns every call of the target, over all chains, start-up included. */
  public long evaluations() {
    return run.number("evaluations").longValue();
  }

  /**
   * Returns the calls that failed and were rejected: exploratory ones, or under on-failure reject.
   */
  public long failedEvaluations() {
    return run.number("failed_evaluations").longValue();
  }

  /** Returns the time of the start, warm-up and sampling, without the final summary. */
  public double samplingSeconds() {
    return run.number("sampling_seconds").doubleValue();
  }

  /** Returns the share of steps after warm-up that moved. */
  public double acceptanceRate() {
    return run.number("acceptance_rate").doubleValue();
  }

  /** Releases the draws, which a run with a folder holds in a scratch file. */
  @Override
  public void close() {
    run.draws().close();
  }
}
