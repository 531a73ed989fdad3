package org.vbam.output;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.vbam.adapt.Context;
import org.vbam.evaluation.Counts;
import org.vbam.plan.Plan;
import org.vbam.state.SnapshotFormat;

/** The content of run.json. */
public final class RunRecord {
  /** A matrix longer than this stands in the checkpoint alone. */
  private static final int LONGEST_SETTING = 100_000;

  /**
   * The steps of each chain, the kept ones' acceptance rate or NaN, and the refused updates of Σ.
   */
  public record Steps(long warmup, long sampling, int thin, double acceptanceRate, long refusals) {}

  private RunRecord() {}

  public static Map<String, Object> of(
      Plan plan,
      Context context,
      Steps steps,
      Counts counts,
      Costs costs,
      String status,
      String message) {
    Map<String, String> settings = new TreeMap<>(plan.settings.texts());
    settings.put("threads", Integer.toString(plan.threads));
    settings.replaceAll(
        (name, text) -> text.length() > LONGEST_SETTING ? "(in the checkpoint)" : text);
    Map<String, Object> record = new LinkedHashMap<>();
    record.put("format_version", SnapshotFormat.VERSION);
    record.put(
        "version",
        Objects.requireNonNullElse(
            RunRecord.class.getPackage().getImplementationVersion(), "unknown"));
    record.put("date", Instant.now().truncatedTo(ChronoUnit.SECONDS).toString());
    record.put("status", status);
    record.put("message", message);
    record.put("model", plan.modelName());
    record.put("target", plan.description);
    record.put("dimension", plan.space.size());
    record.put("method", plan.method.toString());
    record.put("backend", context.backend().name());
    record.put("backend_description", context.backend().description());
    record.put("seed", plan.seed);
    record.put("chains", plan.chains);
    record.put("superchains", plan.superchains);
    record.put("ranks", context.team().size());
    record.put("block", plan.block);
    record.put("thin", steps.thin());
    record.put("warmup_steps", steps.warmup());
    record.put("sampling_steps", steps.sampling());
    costs.addTo(record);
    record.put("acceptance_rate", steps.acceptanceRate());
    record.put("refused_updates", steps.refusals());
    record.put("failed_evaluations", counts.failures);
    record.put("nan_evaluations", counts.nans);
    if (counts.nans > 0) {
      record.put("first_nan_point", counts.firstNan);
    }
    record.put("settings", settings);
    record.put("names", plan.space.names());
    plan.calibration.ifPresent(
        calibration -> {
          Map<String, String> priors = new LinkedHashMap<>();
          calibration.priors.forEach(prior -> priors.put(prior.name, prior.formula));
          record.put("priors", priors);
        });
    plan.roles().addTo(record);
    return record;
  }
}
