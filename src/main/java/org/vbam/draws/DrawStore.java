package org.vbam.draws;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.vbam.core.SamplingException;
import org.vbam.diagnostics.Circle;
import org.vbam.diagnostics.Draws;

/**
 * Takes draws a row at a time and gives them back a quantity at a time.
 *
 * <p>Rows gather in a tile for each chain, stored quantity by quantity, and full tiles are kept in
 * memory or in a scratch file. Different threads may append to different chains, or any number may
 * read, but not both at once. Every quantity but a leading {@code lp__} counts as a parameter, so
 * that a user's name that ends in {@code __} does not escape the diagnostics.
 */
public final class DrawStore implements Draws, AutoCloseable {
  /** The open tiles of all chains together hold about this many values, 2 MB. */
  private static final int OPEN_VALUES = 1 << 18;

  private static final int FEWEST_TILE_ROWS = 8;
  private static final int MOST_TILE_ROWS = 2048;

  /** Reading shorter stretches than this from a file costs more in calls than in bytes. */
  private static final int SHORT_TILE = 64;

  private final List<String> names;
  private final int tileRows;

  /** So many of each chain's first tiles stay on the heap. */
  private final int heapTiles;

  private final StoredChain[] chains;
  private final @Nullable Spool spool;
  private final @Nullable SlabCache slabs;
  private volatile boolean closed;
  private int superchains;
  private Roles roles = Roles.NONE;

  /** The length of the shortest chain, or −1 if that must be counted again. */
  private volatile int shortest;

  private static final class StoredChain {
    final List<double[]> full = new ArrayList<>();
    double[] open = new double[0];
    int putAway;
    int rows;
  }

  private DrawStore(List<String> names, int chains, @Nullable Path folder) {
    if (names.isEmpty() || chains < 1) {
      throw new IllegalArgumentException("A store needs a quantity and a chain.");
    }
    this.names = List.copyOf(names);
    this.chains = new StoredChain[chains];
    for (int c = 0; c < chains; c++) {
      this.chains[c] = new StoredChain();
    }
    int share = OPEN_VALUES / names.size() / chains;
    // An odd length keeps the values of a row from falling on the same few cache lines.
    tileRows = Math.max(FEWEST_TILE_ROWS, Math.min(MOST_TILE_ROWS, share)) | 1;
    spool = folder == null ? null : new Spool(folder);
    // Thousands of chains mostly end within a few short tiles, which are slow to read from a file.
    long fitting = Runtime.getRuntime().maxMemory() / 8 / Double.BYTES / names.size() / chains;
    heapTiles = spool == null ? Integer.MAX_VALUE : (int) Math.min(SHORT_TILE, fitting) / tileRows;
    slabs =
        spool != null && tileRows < SHORT_TILE
            ? new SlabCache(spool, names.size(), tileRows)
            : null;
  }

  /** Returns an empty store on the heap. */
  public static DrawStore inMemory(List<String> names, int chains) {
    return new DrawStore(names, chains, null);
  }

  /**
   * Returns an empty store whose heap does not grow beyond a few dozen draws of each chain. The
   * rest go to a scratch file in the folder, which vanishes when the store is closed or the process
   * dies.
   */
  public static DrawStore spooled(List<String> names, int chains, Path folder) {
    return new DrawStore(names, chains, folder);
  }

  /**
   * Adds a draw: one value for each name, from {@code offset} on.
   *
   * @throws SamplingException if the disk is full; the earlier draws can still be read
   */
  public void append(int chain, double[] row, int offset) {
    requireOpen();
    int width = names.size();
    Objects.checkFromIndexSize(offset, width, row.length);
    StoredChain to = chains[chain];
    if (to.rows == 0) {
      to.open = new double[tileRows * width];
    } else if (to.rows - to.putAway * tileRows == tileRows) {
      if (spool == null || to.putAway < heapTiles) {
        to.full.add(to.open.clone());
      } else {
        spool.write(position(chain, to.putAway), to.open);
      }
      to.putAway++;
    }
    int at = to.rows % tileRows;
    for (int q = 0; q < width; q++) {
      to.open[q * tileRows + at] = row[offset + q];
    }
    to.rows = Math.incrementExact(to.rows);
    if (shortest >= 0) {
      shortest = -1;
    }
  }

  private long position(int chain, int tile) {
    return ((long) (tile - heapTiles) * chains.length + chain) * tileRows * names.size();
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public boolean isParameter(int quantity) {
    return quantity > 0 || !names.get(0).equals(StanNames.LOG_DENSITY);
  }

  @Override
  public int chains() {
    return chains.length;
  }

  /** Returns the length of the shortest chain. The others' later draws are not read. */
  @Override
  public int length() {
    if (shortest < 0) {
      shortest = Arrays.stream(chains).mapToInt(chain -> chain.rows).min().orElseThrow();
      if (slabs != null) {
        slabs.clear();
      }
    }
    return shortest;
  }

  @Override
  public int superchains() {
    return superchains;
  }

  public void setSuperchains(int count) {
    superchains = count;
  }

  public Roles roles() {
    return roles;
  }

  public void setRoles(Roles given) {
    roles = given;
  }

  @Override
  public boolean isSampled(int quantity) {
    return !roles.fixed().contains(names.get(quantity))
        && !roles.derived().contains(names.get(quantity));
  }

  @Override
  public Optional<Circle> circle(int quantity) {
    return Optional.ofNullable(roles.periodic().get(names.get(quantity)));
  }

  /** Returns the number of draws that one chain was given. */
  public int length(int chain) {
    return chains[chain].rows;
  }

  @Override
  public double[] read(int chain, int quantity, int stride) {
    if (stride < 1) {
      throw new IllegalArgumentException("The stride must be 1 or more, not " + stride + ".");
    }
    int length = length();
    double[] values = new double[length == 0 ? 0 : (length - 1) / stride + 1];
    if (stride == 1) {
      copy(chain, quantity, 0, length, values, 0);
      return values;
    }
    double[] tile = new double[tileRows];
    int done = 0;
    while (done < values.length) {
      int first = done * stride;
      int count = Math.min(tileRows - first % tileRows, length - first);
      copy(chain, quantity, first, count, tile, 0);
      for (long i = 0; i < count; i += stride) {
        values[done++] = tile[(int) i];
      }
    }
    return values;
  }

  @Override
  public void copy(int chain, int quantity, int first, int count, double[] into, int offset) {
    requireOpen();
    StoredChain from = chains[chain];
    Objects.checkIndex(quantity, names.size());
    Objects.checkFromIndexSize(first, count, from.rows);
    int done = 0;
    while (done < count) {
      int tile = (first + done) / tileRows;
      int row = (first + done) % tileRows;
      int part = Math.min(count - done, tileRows - row);
      int at = quantity * tileRows + row;
      if (tile == from.putAway) {
        System.arraycopy(from.open, at, into, offset + done, part);
      } else if (spool == null || tile < heapTiles) {
        System.arraycopy(from.full.get(tile), at, into, offset + done, part);
      } else if (slabs != null && (tile + 1) * tileRows < length()) {
        int tiles = ((length() - 1) / tileRows - heapTiles) * chains.length;
        int index = (tile - heapTiles) * chains.length + chain;
        slabs.copy(tiles, index, quantity, row, part, into, offset + done);
      } else {
        spool.read(position(chain, tile) + at, into, offset + done, part);
      }
      done += part;
    }
  }

  private void requireOpen() {
    if (closed) {
      throw new IllegalStateException("The draws have been closed. Read them before closing.");
    }
  }

  /** Releases the draws. A second call does nothing. */
  @Override
  public void close() {
    closed = true;
    for (StoredChain chain : chains) {
      chain.full.clear();
      chain.open = new double[0];
    }
    if (spool != null) {
      spool.close();
    }
  }
}
