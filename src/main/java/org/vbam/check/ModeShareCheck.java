package org.vbam.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.vbam.core.ModeShare;
import org.vbam.diagnostics.Convergence;
import org.vbam.map.MapMixture;
import org.vbam.map.States;

/** Whether the chains have jumped between the modes often enough to fix their shares. */
public final class ModeShareCheck implements Check {
  /** A share below this need not be well known. */
  private static final double SMALL = 0.02;

  /** A mode with this many times its share of the draws as its mass must be entered so often. */
  private static final double MISSED = 8;

  private static final int ENTRIES = 20;

  /** A share needs this part of the target ESS: the least of many ESS is low by chance. */
  private static final double ESS_SHARE = 0.6;

  private record Visits(double share, double error, long entries) {}

  /** Returns the visits of each mode; none if there is only one. */
  private static List<Visits> visits(Sample sample) {
    MapMixture mixture = sample.mixture();
    if (mixture.modeCount() == 1 || sample.draws.length() < 6) {
      return List.of();
    }
    int stride = 1 + sample.draws.length() * sample.draws.chains() / 20_000;
    double[][] rows = sample.rows(sample.draws.chains(), stride);
    int[][] labels = new int[rows.length][];
    Arrays.setAll(
        labels,
        c ->
            Arrays.stream(States.ofRows(rows[c], sample.space.dimension()).labels(mixture))
                .map(k -> mixture.modes()[k])
                .toArray());
    int length = Arrays.stream(labels).mapToInt(own -> own.length).min().orElseThrow();
    return IntStream.range(0, mixture.modeCount())
        .mapToObj(label -> visits(labels, length, label))
        .toList();
  }

  private static Visits visits(int[][] labels, int length, int label) {
    double[][] inside = new double[labels.length][];
    Arrays.setAll(
        inside,
        c -> Arrays.stream(labels[c], 0, length).mapToDouble(l -> l == label ? 1 : 0).toArray());
    double share = States.mean(States.join(inside));
    return new Visits(
        share,
        share == 0 || share == 1 ? 0 : Convergence.mcseMean(inside),
        Arrays.stream(inside)
            .mapToLong(own -> IntStream.range(1, length).filter(n -> own[n] > own[n - 1]).count())
            .sum());
  }

  /** Returns the modes that hold draws, the largest first; none if only one does. */
  public static List<ModeShare> shares(Sample sample) {
    List<Visits> visits = visits(sample);
    List<ModeShare> modes = new ArrayList<>();
    for (int k = 0; k < visits.size(); k++) {
      if (visits.get(k).share() > 0) {
        modes.add(
            new ModeShare(
                Arrays.stream(locateMode(sample, k)).boxed().toList(),
                visits.get(k).share(),
                visits.get(k).error()));
      }
    }
    modes.sort(Comparator.comparingDouble(mode -> -mode.share()));
    return modes.size() > 1 ? List.copyOf(modes) : List.of();
  }

  /** Returns the centre of a mode, as a point. */
  static double[] locateMode(Sample sample, int mode) {
    return sample.space.pointOf(
        sample
            .approximation
            .orElseThrow()
            .position(sample.mixture().largestOf(mode), new double[sample.space.dimension()]));
  }

  /** Returns log Z, by the mean of q/π over the draws. The mean of log π/q would be too high. */
  static double logTotal(double[] logWeights) {
    return Math.log(logWeights.length)
        - Arrays.stream(logWeights)
            .map(w -> -w)
            .reduce(Double.NEGATIVE_INFINITY, MapMixture::logSum);
  }

  @Override
  public Finding examine(Sample sample) {
    List<Visits> all = visits(sample);
    double least = Double.POSITIVE_INFINITY;

    for (int k = 0; k < all.size(); k++) {
      Visits mode = all.get(k);
      double expected = Math.min(1, Math.exp(sample.logMasses[k] - logTotal(sample.logWeights())));
      if ((expected > Math.max(SMALL, MISSED * mode.share()) && mode.entries() < ENTRIES)
          || Double.isNaN(mode.error())) {
        least = 0;
      } else if (mode.share() > SMALL && mode.error() > 0) {
        least = Math.min(least, mode.share() * (1 - mode.share()) / (mode.error() * mode.error()));
      }
    }
    return Finding.longer(
        Math.min(ESS_SHARE * sample.targetEss / least, 10),
        "The chains made too few jumps between the " + all.size() + " modes to fix their shares.");
  }
}
