package org.vbam.parallel;

/**
 * Cooperative cancellation of a run's work between two of its slices. Loops whose iterations may be
 * slow call {@link #check}. Threads that the run starts inherit its deadline.
 */
public final class Deadline implements AutoCloseable {
  /** Unwinds work that has passed the deadline. That work's state is then undefined. */
  public static final class ExpiredException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Whether the other ranks know of it already. */
    final boolean isShared;

    ExpiredException(boolean isShared) {
      this.isShared = isShared;
    }
  }

  private static final InheritableThreadLocal<Deadline> CURRENT = new InheritableThreadLocal<>();

  private final Deadline previous = CURRENT.get();
  private final long originNanos = System.nanoTime();
  private volatile double expirySeconds = Double.POSITIVE_INFINITY;

  private Deadline() {}

  /** Gives this thread a deadline that is not yet set, until it is closed. */
  public static Deadline install() {
    Deadline deadline = new Deadline();
    CURRENT.set(deadline);
    return deadline;
  }

  /** Throws {@link ExpiredException} if this thread has a deadline that has passed. */
  public static void check() {
    Deadline deadline = CURRENT.get();
    if (deadline != null
        && deadline.expirySeconds < Double.POSITIVE_INFINITY
        && deadline.getElapsedSeconds() > deadline.expirySeconds) {
      throw new ExpiredException(false);
    }
  }

  /** Returns the {@link System#nanoTime} at which this thread's run began; now, outside a run. */
  public static long getOriginNanos() {
    Deadline deadline = CURRENT.get();
    return deadline == null ? System.nanoTime() : deadline.originNanos;
  }

  /** Sets it to {@code seconds} from now; infinity cancels it. */
  public void expireAfter(double seconds) {
    expirySeconds = getElapsedSeconds() + seconds;
  }

  private double getElapsedSeconds() {
    return 1e-9 * (double) (System.nanoTime() - originNanos);
  }

  @Override
  public void close() {
    expirySeconds = Double.POSITIVE_INFINITY;
    CURRENT.set(previous);
  }
}
