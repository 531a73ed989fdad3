package org.vbam.options;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** What the users of other samplers call our options. */
public final class Synonyms {
  private static final Map<String, String> WORDS =
      Map.ofEntries(
          Map.entry("warmup", "burnin burn nburn nburnin discard tune numwarmup iterwarmup"),
          Map.entry(
              "steps", "n nsteps iter niter iterations samples nsamples numsamples draws ndraws"),
          Map.entry("chains", "nchains numchains walkers nwalkers"),
          Map.entry("threads", "j cores jobs njobs nthreads numthreads cpus ncpu processes"),
          Map.entry("out", "o output outdir outputdir dir folder"),
          Map.entry("initial", "init inits start x0 theta0 initialpoint"),
          Map.entry("seed", "randomseed randomstate rng"),
          Map.entry("thin", "thinning thinby"),
          Map.entry("target-ess", "ess miness neff"),
          Map.entry("max-time", "time timeout walltime timelimit"),
          Map.entry("max-evaluations", "budget maxevals maxcall maxfev"),
          Map.entry("overwrite", "f force"),
          Map.entry("backend", "gpu cuda"),
          Map.entry("sigma0", "covmat proposal"),
          Map.entry("method", "algorithm sampler"));

  private Synonyms() {}

  /** Returns the name of the option that an unknown one stands for. */
  public static Optional<String> of(String given) {
    String word = bare(given.replaceFirst("=.*", ""));
    return Options.all().stream()
        .map(Option::name)
        .filter(
            name ->
                bare(name).equals(word)
                    || (WORDS.containsKey(name)
                        && List.of(WORDS.get(name).split(" ")).contains(word)))
        .findFirst();
  }

  private static String bare(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[-_. ]", "");
  }
}
