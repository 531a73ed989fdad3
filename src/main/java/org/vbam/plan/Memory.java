package org.vbam.plan;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.Locale;
import org.vbam.core.InvalidInputException;
import org.vbam.options.Options;

/** Refuses a run that cannot fit, before it allocates. The counts are of doubles, and rough. */
final class Memory {
  private static final double LARGEST_ARRAY = Integer.MAX_VALUE / (double) Double.BYTES;

  /** Asking for the machine's memory takes longer than is worth it for a run below this. */
  private static final double SMALL_BYTES = 0.5e9;

  private Memory() {}

  static void require(Plan plan, int ranks, boolean onDisk) {
    double d = plan.dimension;
    double chains = Math.ceil((double) plan.chains / ranks);
    boolean pooled = plan.method.isPooled();
    double block = pooled ? d * chains * plan.block : 0;
    double stretches = pooled ? d * chains * Math.min(plan.block, 256) : 0;
    double matrices = (pooled ? 18 : 6 + 2.0 * plan.chains) * d * d;
    double window = 3 * d * Schedule.WINDOW_STATES;
    // Each chain has its state, its candidate, and draws on their way to the store and the disk.
    double vectors = 20 * d * chains;
    long steps = plan.settings.find(Options.STEPS).orElse(0L);
    int thin = plan.settings.find(Options.THIN).orElse(Schedule.thinFor(steps, plan.chains));
    double rows = Math.ceil((double) steps / thin) * plan.chains;
    // Diagnostics sort all draws of one parameter.
    double draws = rows * (onDisk ? 6 : d + 7);
    // Each thread of the start has a batch of 256 evaluations. Its log and its ensembles take about
    // 700 more, and the kept predictions and the emulator's training set up to 100 MB.
    double threads = plan.target.isThreadSafe() ? Math.min(plan.threads, 256) : 1;
    double predictions =
        plan.predictions() * (700 + 256 * threads + 4 * chains)
            + Math.min(1.25e7, 2000.0 * plan.predictions());
    double heap =
        Double.BYTES * (matrices + block + 2 * stretches + window + vectors + draws + predictions);
    double all = heap + Double.BYTES * ((pooled ? 13 * d * d : 0) + block + stretches);

    String advice =
        predictions > draws + matrices + block
            ? "fewer observations" + (threads > 1 ? " or --threads" : "")
            : draws > matrices + block
                ? "a larger --thin"
                : block > matrices ? "a smaller --block" : "fewer parameters";
    long allowed = Runtime.getRuntime().maxMemory();
    if (all > SMALL_BYTES
        && ManagementFactory.getOperatingSystemMXBean() instanceof OperatingSystemMXBean system
        && all > (double) system.getTotalMemorySize()) {
      throw refusal(
          all,
          "this machine has " + size((double) system.getTotalMemorySize()) + ". Use " + advice);
    }
    if (heap > (double) allowed) {
      throw refusal(
          heap,
          "Java may use "
              + size((double) allowed)
              + ". Raise that with VBAM_JAVA_OPTS=-Xmx..., or use "
              + advice);
    }
    if (Math.max(block, 3 * d * d) > LARGEST_ARRAY || rows > Integer.MAX_VALUE / 4.0) {
      throw refusal(all, "one array may hold only 2 GB. Use " + advice);
    }
  }

  private static InvalidInputException refusal(double bytes, String limit) {
    return new InvalidInputException(
        "This run needs about " + size(bytes) + " of memory, but " + limit + ".");
  }

  private static String size(double bytes) {
    return bytes < 1e9
        ? String.format(Locale.ROOT, "%.0f MB", bytes / 1e6)
        : String.format(Locale.ROOT, "%,.1f GB", bytes / 1e9);
  }
}
