package org.vbam.output;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vbam.chainfiles.NpyHeader;
import org.vbam.core.InvalidInputException;
import org.vbam.io.FileFailure;
import org.vbam.io.Manifest;
import org.vbam.map.States;
import org.vbam.parallel.Team;

/**
 * The predictions at the first draws, which would swamp the chain files. A row holds one draw's,
 * and the chains take turns. Every rank has them all.
 */
public final class Predictions {
  private static final String FILE = "posterior-predictions.npy";

  /** At most so many numbers are kept: 64 MB. */
  private static final int MOST_VALUES = 1 << 23;

  private final int width;
  private final int chains;
  private final int mostDraws;
  private final List<List<double[]>> byChain;

  /** Each is a chain's number and then a row, until the next flush. */
  private final Queue<double[]> waiting = new ConcurrentLinkedQueue<>();

  private int saved;

  Predictions(int width, int chains) {
    this.width = width;
    this.chains = chains;
    mostDraws = width == 0 ? 0 : Math.max(1, MOST_VALUES / width / chains);
    byChain = Stream.<List<double[]>>generate(ArrayList::new).limit(chains).toList();
  }

  /** Takes a draw's outputs, on its chain's thread. */
  void add(int chain, double[] outputs) {
    if (byChain.get(chain).size() < mostDraws) {
      waiting.add(States.join(new double[] {chain}, Arrays.copyOf(outputs, width)));
    }
  }

  /** Every rank must call this. */
  void flush(Team team) {
    if (width > 0) {
      double[] all = team.concatenate(States.join(waiting.toArray(double[][]::new)));
      waiting.clear();
      for (int at = 0; at < all.length; at += 1 + width) {
        byChain.get((int) all[at]).add(Arrays.copyOfRange(all, at + 1, at + 1 + width));
      }
    }
  }

  public List<double[]> rows() {
    int draws = Math.min(mostDraws, byChain.stream().mapToInt(List::size).min().orElseThrow());
    return IntStream.range(0, draws * chains)
        .mapToObj(n -> byChain.get(n % chains).get(n / chains))
        .toList();
  }

  /** Appends the new rows to the folder's file, and forces it to the disk. */
  void save(Path folder) {
    List<double[]> rows = rows();
    if (rows.size() == saved) {
      return;
    }
    Manifest.ofRun(folder).register(folder.resolve(FILE));
    try (RandomAccessFile file = new RandomAccessFile(folder.resolve(FILE).toFile(), "rw")) {
      file.setLength(NpyHeader.BYTES + (long) saved * width * Double.BYTES);
      file.seek(file.length());
      ByteBuffer bytes = ByteBuffer.allocate(width * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
      for (double[] row : rows.subList(saved, rows.size())) {
        bytes.asDoubleBuffer().put(row);
        file.write(bytes.array());
      }
      file.seek(0);
      file.write(NpyHeader.of(rows.size(), width));
      file.getFD().sync();
      saved = rows.size();
    } catch (IOException e) {
      throw FileFailure.writing(folder.resolve(FILE), e);
    }
  }

  /** Takes back those of a checkpoint's draws. Rank 0 has the folder. */
  void resume(@Nullable Path folder, int draws, Team team) {
    int count = Math.min(draws, mostDraws) * chains;
    if (folder != null && count > 0) {
      List<double[]> rows = read(folder, width);
      if (rows.size() < count) {
        throw new InvalidInputException(
            folder.resolve(FILE) + " is missing or cut short. Restore it to resume the run.");
      }
      IntStream.range(0, count).forEach(n -> add(n % chains, rows.get(n)));
    }
    flush(team);
    saved = count;
  }

  /** Returns the whole rows of a run's file, or none if it has no such file. */
  public static List<double[]> read(Path folder, int width) {
    Path file = folder.resolve(FILE);
    List<double[]> rows = new ArrayList<>();
    if (width > 0 && file.toFile().length() > NpyHeader.BYTES) {
      try {
        DoubleBuffer numbers =
            ByteBuffer.wrap(Files.readAllBytes(file))
                .position(NpyHeader.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .asDoubleBuffer();
        while (numbers.remaining() >= width) {
          rows.add(new double[width]);
          numbers.get(rows.get(rows.size() - 1));
        }
      } catch (IOException e) {
        throw FileFailure.reading(file, e);
      }
    }
    return rows;
  }
}
