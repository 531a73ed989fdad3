package org.vbam.chainfiles;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import org.vbam.draws.StanNames;
import org.vbam.io.Numbers;

/**
 * The bytes of a chain's file: a lead that has one length whatever the row count in it, any further
 * header, and the rows.
 */
interface ChainEncoder {
  static ChainEncoder of(ChainFormat format, ChainHeader header) {
    return format == ChainFormat.CSV ? new StanCsv(header) : new NumPy(header.names().size());
  }

  /** Returns the start of a file with this many rows. */
  byte[] lead(long rows);

  /** Returns what lies between the lead and the first row. */
  byte[] rest();

  /** Returns the bytes of a row. */
  byte[] row(double[] values);

  /** Stan CSV, with the comments that cmdstanr and ArviZ look for. */
  final class StanCsv implements ChainEncoder {
    /** The digits of the largest long. */
    private static final int COUNT_WIDTH = 19;

    private final ChainHeader header;

    private StanCsv(ChainHeader header) {
      this.header = header;
    }

    @Override
    public byte[] lead(long rows) {
      String samples = Long.toString(rows * header.thin());
      return String.join(
              "\n# ",
              "# generator = vbam",
              "method = sample",
              "num_samples = " + samples + " ".repeat(COUNT_WIDTH - samples.length()),
              "num_warmup = " + header.warmup(),
              "save_warmup = 0",
              "thin = " + header.thin(),
              "id = " + header.id(),
              "seed = " + header.seed() + "\n")
          .getBytes(StandardCharsets.UTF_8);
    }

    @Override
    public byte[] rest() {
      // Readers split a comment at '=', and some see quotes and commas even inside one.
      String model = header.model().replaceAll("[^\\p{L}\\p{N}._/+-]+", "_");
      String columns = String.join(",", StanNames.of(header.names()));
      String caveat = header.approximate() ? "# approximate = 1\n" : "";
      return (caveat + "# model = " + (model.isEmpty() ? "model" : model) + "\n" + columns + "\n")
          .getBytes(StandardCharsets.UTF_8);
    }

    @Override
    public byte[] row(double[] values) {
      StringBuilder line = new StringBuilder(24 * values.length);
      Numbers.appendLine(line, values, 0, values.length);
      return line.toString().getBytes(StandardCharsets.ISO_8859_1);
    }
  }

  /** Version 1.0 of NumPy's format. */
  final class NumPy implements ChainEncoder {

    private final int columns;
    private final ByteBuffer bytes;

    private NumPy(int columns) {
      this.columns = columns;
      bytes = ByteBuffer.allocate(columns * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    }

    @Override
    public byte[] lead(long rows) {
      return NpyHeader.of(rows, columns);
    }

    @Override
    public byte[] rest() {
      return new byte[0];
    }

    @Override
    public byte[] row(double[] values) {
      bytes.asDoubleBuffer().put(values);
      return bytes.array();
    }
  }
}
