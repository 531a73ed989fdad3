package org.vbam.chainfiles;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.vbam.core.InvalidInputException;
import org.vbam.draws.DrawStore;
import org.vbam.draws.StanNames;
import org.vbam.tables.RowSink;
import org.vbam.tables.Tables;

/**
 * One file of draws: which rows count, how often, and for which chain. It is one chain, unless a
 * column numbers the chains, as in the long tables of posterior and ArviZ, or it is an array of
 * chains × draws × parameters.
 */
final class DrawFile {
  private static final int MOST_CHAINS = 10_000;

  /** The first column that {@link #scan} gives an array of three dimensions. */
  private static final String LAYER = "chain__";

  private final Path file;
  private final StanComments comments;
  private final boolean dropsLastLine;
  private final boolean stan;
  private final List<String> header = new ArrayList<>();
  private final Map<Double, Integer> chainOfLabel = new HashMap<>();
  private final List<Weights> weights = new ArrayList<>();
  private final Columns columns;
  private final boolean named;

  /** Takes the rows of a file for as long as it returns true. */
  interface Rows {
    boolean take(long index, double[] values);
  }

  /** Reads as much as it takes to know the columns and the number of chains. */
  DrawFile(Path file) {
    this.file = file;
    comments = new StanComments(file);
    // A writer that is running, or was killed, may have stopped in the middle of a number. But if
    // that line is just the last one promised, an editor has only taken its line break.
    long promised = comments.promisedRows();
    dropsLastLine =
        promised >= 0
            && (comments.endsWithLine()
                || scan(file, true, h -> {}, (i, row) -> true) != promised - 1);
    int[] width = {0};
    scan(
        file,
        dropsLastLine,
        header::addAll,
        (index, row) -> {
          width[0] = row.length;
          return false;
        });
    if (header.isEmpty() && width[0] > 0) {
      header.addAll(GetDistNames.header(file, width[0]));
    }
    named = !header.isEmpty() && !header.equals(List.of(LAYER));
    for (int j = 1; header.size() < width[0]; j++) {
      header.add(unnamedColumn(j));
    }
    stan = promised >= 0 || header.indexOf(StanNames.LOG_DENSITY) == 0;
    columns = new Columns(header, stan);
    if (columns.chain >= 0 || columns.weight >= 0) {
      scan(file, dropsLastLine, h -> {}, this::survey);
    }
  }

  static String unnamedColumn(int number) {
    return "column." + number;
  }

  private boolean survey(long index, double[] row) {
    double label = chainLabel(row);
    int chain = chainOfLabel.computeIfAbsent(label, unseen -> chainOfLabel.size());
    if (label != Math.rint(label) || chainOfLabel.size() > MOST_CHAINS) {
      throw new InvalidInputException(
          file
              + (named
                  ? ": the column '"
                      + header.get(columns.chain)
                      + "' does not number the chains (draw "
                      + (index + 1)
                      + " has "
                      + label
                      + "). Rename it if it is a parameter."
                  : " has too many chains. Its axes must be chains, draws and parameters."));
    }
    if (columns.weight >= 0) {
      if (chain == weights.size()) {
        weights.add(new Weights(file, columns.logWeights));
      }
      weights.get(chain).add(index, row[columns.weight]);
    }
    return true;
  }

  private double chainLabel(double[] row) {
    return columns.chain < 0 ? 0 : row[columns.chain];
  }

  /** Says whether the draws may take far more room than the file does. */
  boolean expands() {
    return comments.isCompressed() || !weights.isEmpty();
  }

  Path path() {
    return file;
  }

  /** Says whether the file names its columns itself. */
  boolean isNamed() {
    return named;
  }

  /** Returns {@code lp__}, if it is there, and the parameters: none for an empty array. */
  List<String> names() {
    return columns.names();
  }

  int chains() {
    return Math.max(1, chainOfLabel.size());
  }

  /** Appends the draws after the warm-up to the chains from {@code firstChain} on. */
  void copyTo(DrawStore store, int firstChain, Consumer<String> notes) {
    long warmup = comments.warmupRows();
    double[] draw = new double[names().size()];
    Rows append =
        (index, row) -> {
          Integer chain =
              columns.chain < 0 ? Integer.valueOf(0) : chainOfLabel.get(row[columns.chain]);
          if (index >= warmup && chain != null) {
            columns.select(row, draw);
            long repeats = weights.isEmpty() ? 1 : weights.get(chain).repeats(row[columns.weight]);
            for (long k = 0; k < repeats; k++) {
              store.append(firstChain + chain, draw, 0);
            }
          }
          return true;
        };
    long rows =
        scan(
            file,
            dropsLastLine,
            Tables.notesTo(note -> {}, w -> notes.accept(Tables.WARNING + w)),
            h -> {},
            append);
    if (warmup > 0) {
      notes.accept(file + ": left out " + Math.min(rows, warmup) + " rows of warm-up.");
    }
    if (rows < comments.promisedRows()) {
      notes.accept(
          file + " has only " + rows + " of the " + comments.promisedRows() + " rows it promises.");
    }
    if (!comments.method().startsWith("sampl")) {
      notes.accept(
          file + " comes from the method '" + comments.method() + "', so it is no Markov chain.");
    }
    if (columns.chain >= 0) {
      notes.accept(describeChains(rows));
    }
    if (!weights.isEmpty()) {
      notes.accept(file + ": " + weights.get(0).describe());
    } else if (!stan && !columns.possibleWeights().isEmpty()) {
      notes.accept(
          Tables.WARNING
              + file
              + ": '"
              + columns.possibleWeights().get(0)
              + "' is taken for a parameter. To have it applied as weights, begin the header with"
              + " 'weight minuslogpost', or give the logarithms in a column '.log_weight'.");
    }
  }

  private String describeChains(long rows) {
    if (named) {
      return file
          + ": the column '"
          + header.get(columns.chain)
          + "' gives "
          + chains()
          + " chains.";
    }
    long draws = rows / chains();
    String reading = file + " is read as " + chains() + " chains of " + draws + " draws.";
    return chains() <= draws
        ? reading
        : Tables.WARNING + reading + " If it is emcee's get_chain(), save its swapaxes(0, 1).";
  }

  /** Streams a file through the one reader of tables, and returns the number of rows taken. */
  static long scan(Path file, boolean dropLastLine, Consumer<List<String>> header, Rows rows) {
    return scan(file, dropLastLine, note -> {}, header, rows);
  }

  private static long scan(
      Path file,
      boolean dropLastLine,
      Consumer<String> notes,
      Consumer<List<String>> header,
      Rows rows) {
    long[] count = {0};
    try {
      Tables.stream(
          file,
          dropLastLine,
          notes,
          new RowSink() {
            /** For an array of three dimensions: a row's first index, and then its values. */
            private double[] layered = new double[0];

            @Override
            public void stack(List<Long> shape) {
              layered = new double[Math.toIntExact(shape.get(2)) + 1];
            }

            @Override
            public void header(List<String> names) {
              header.accept(layered.length > 0 ? List.of(LAYER) : names);
            }

            @Override
            public void layer(long index) {
              layered[0] = (double) index;
            }

            @Override
            public void row(double[] values) {
              if (layered.length > 0) {
                System.arraycopy(values, 0, layered, 1, values.length);
              }
              if (!rows.take(count[0]++, layered.length > 0 ? layered : values)) {
                throw new Enough();
              }
            }
          });
    } catch (Enough expected) {
      // The rest of the file is not wanted, and after a crash it may not even be readable.
    }
    return count[0];
  }

  private static final class Enough extends RuntimeException {
    private static final long serialVersionUID = 1;
  }
}
