package org.vbam.adapt;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.vbam.chain.Chain;
import org.vbam.filter.Measurements;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrix;

/**
 * A block of chains that live on the host. Their increments come from products of a few hundred
 * columns: of a stretch of one chain's steps, or where blocks are short, of a band of chains. Bands
 * depend only on the run's size, so the rounding is the same however the chains are then grouped.
 */
final class HostBlock implements Block {
  /** A product this wide fills the BLAS kernels and still fits in the cache. */
  private static final int COLUMNS = 256;

  /** From this many steps on, each chain makes its own products, when it needs them. */
  private static final int LONG_BLOCK = 32;

  /** Chains are predicted for at most this many steps beyond their block. */
  private static final int STEPS_AHEAD = 256;

  /** About the time to draw a normal, and to multiply by an element of the factor. */
  private static final double SECONDS_PER_NORMAL = 3e-9;

  private static final double SECONDS_PER_PRODUCT = 3e-11;

  final VisitedStates visited;
  final double[] mean;

  private final Context context;
  private final List<PooledProposal> proposals;
  private final boolean keepNormals;
  private final int band;
  private Increments[] increments = new Increments[0];

  /** For each band, the stretches that have been made ahead of its own. */
  private final Map<Integer, List<Increments>> later = new HashMap<>();

  private long blockStart;
  private @Nullable Matrix factor;
  private @Nullable Matrix whitened;
  private double[] staging = new double[0];

  HostBlock(Context context, List<PooledProposal> proposals, boolean keepNormals) {
    this.context = context;
    this.proposals = proposals;
    this.keepNormals = keepNormals;
    int chains = context.chains().size();
    visited = new VisitedStates(context);
    mean = new double[context.dimension()];
    // A device makes one product for the whole block.
    band =
        context.backend().isDevice()
            ? chains
            : context.block() < LONG_BLOCK ? Math.min(chains, COLUMNS / context.block()) : 1;
  }

  private boolean isMadeAhead() {
    return band > 1 || context.backend().isDevice();
  }

  @Override
  public void begin(long firstStep, boolean adapting) {
    blockStart = firstStep;
    if (adapting) {
      later.values().forEach(some -> some.forEach(Increments::outdate));
    }
    List<Chain> chains = context.chains();
    if (increments.length == 0) {
      increments = new Increments[(chains.size() + band - 1) / band];
      int steps = isMadeAhead() ? context.block() : Math.min(context.block(), COLUMNS);
      for (int i = 0; i < increments.length; i++) {
        List<Chain> some = chains.subList(i * band, Math.min(chains.size(), (i + 1) * band));
        increments[i] = new Increments(context.backend(), some, steps, keepNormals);
      }
    }
    for (Increments some : increments) {
      some.beginBlock(firstStep, context.block());
    }
    if (context.backend().isDevice()) {
      context
          .workers()
          .run(band, SECONDS_PER_NORMAL * values(), (c, worker) -> increments[0].drawNormals(c));
    }
  }

  private double values() {
    return (double) context.dimension() * context.chains().size() * context.block();
  }

  @Override
  public void use(Matrix lower, @Nullable Matrix center, boolean whiten) {
    factor = lower;
    LinearAlgebraBackend backend = context.backend();
    int d = context.dimension();
    // On a device these arrive with the products, in one wait.
    if (center != null) {
      backend.startDownload(center, mean, 0);
      if (whiten) {
        startWhitening(center);
      }
    }
    if (backend.isDevice()) {
      increments[0].multiply(lower);
    } else if (isMadeAhead()) {
      double seconds = values() * (SECONDS_PER_NORMAL + SECONDS_PER_PRODUCT * d);
      context.workers().run(increments.length, seconds, (i, worker) -> increments[i].make(lower));
    }
    for (int c = 0; c < proposals.size() && whiten; c++) {
      proposals.get(c).whitened().set(staging, c * d);
    }
  }

  private void startWhitening(Matrix center) {
    LinearAlgebraBackend backend = context.backend();
    int d = context.dimension();
    if (whitened == null) {
      whitened = backend.allocate(d, proposals.size());
      staging = new double[whitened.size()];
    }
    for (int c = 0; c < proposals.size(); c++) {
      double[] y = proposals.get(c).mapped().of(context.chains().get(c).position);
      System.arraycopy(y, 0, staging, c * d, d);
    }
    backend.upload(staging, 0, whitened);
    backend.center(whitened, center);
    backend.trsm(factor(), whitened);
    backend.startDownload(whitened, staging, 0);
  }

  private Matrix factor() {
    if (factor == null) {
      throw new IllegalStateException("No block has begun.");
    }
    return factor;
  }

  Increments increments(int chain) {
    return increments[chain / band];
  }

  /** Returns where a chain's vectors for a step begin in its {@link #increments}. */
  int locate(int chain, long step) {
    return locateIn(increments(chain), chain, step);
  }

  int locateIn(Increments some, int chain, long step) {
    return some.locate(chain % band, step, factor());
  }

  /**
   * Says whether a step's increments can be known yet. Beyond the block, that needs a frozen
   * factor.
   */
  boolean reaches(long step, boolean frozen) {
    return step < blockStart + context.block() + (frozen ? STEPS_AHEAD : 0);
  }

  /** Returns the increments of a step that the chain has not come to, just as it will make them. */
  Increments ahead(int chain, long step) {
    Increments own = increments(chain);
    if (own.holds(step)) {
      return own;
    }
    List<Increments> made = later.computeIfAbsent(chain / band, key -> new ArrayList<>());
    for (Increments some : made) {
      if (some.holds(step)) {
        return some;
      }
    }
    Increments free = made.stream().filter(some -> some.isBefore(own)).findAny().orElse(null);
    if (free == null) {
      free = own.another();
      made.add(free);
    }
    free.beginBlock(step - step % context.block(), context.block());
    free.selectStretch(step);
    return free;
  }

  @Override
  public Measurements summarize() {
    return visited.drain();
  }

  @Override
  public void whileReadying(Runnable update) {
    // On one thread, normals are best drawn just before their use, while they are in the cache.
    boolean ahead = context.workers().threads() > 1 && !context.backend().isDevice();
    AtomicBoolean updated = new AtomicBoolean();
    context
        .workers()
        .run(
            ahead ? 1 + increments.length : 1,
            SECONDS_PER_NORMAL * values(),
            (task, worker) -> {
              if (task == 0) {
                update.run();
                updated.set(true);
              } else if (!updated.get()) {
                increments[task - 1].drawNextBlock();
              }
            });
  }
}
