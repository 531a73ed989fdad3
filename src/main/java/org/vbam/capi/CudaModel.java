package org.vbam.capi;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.vbam.Target;
import org.vbam.core.InvalidInputException;
import org.vbam.io.FileFailure;
import org.vbam.linalg.BackendTarget;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.linalg.Matrix;
import org.vbam.linalg.device.DeviceBackend;
import org.vbam.linalg.device.KernelSources;
import org.vbam.linalg.device.Kernels;
import org.vbam.linalg.device.ResidentBatch;

/**
 * A density in CUDA C, as docs/gpu.md describes it. NVRTC compiles it for the cuda backend, and the
 * chains then live on the GPU. For the others the host's C++ compiler does, which needs JNA on the
 * class path. Either happens when a run begins, and an error is an {@link InvalidInputException}.
 */
public final class CudaModel implements Target, BackendTarget {
  private static final Pattern COMMENT = Pattern.compile("(?s)//[^\\n]*|/\\*.*?\\*/");
  private static final int MOST_VALUES = (1 << 28) - 1;

  private final Path folder;
  private final String program;
  private final boolean hasRows;
  private final List<String> names;
  private final double[] data;
  private final int rows;
  private final int columns;
  private @Nullable HostProgram onHost;

  /**
   * Reads a source file.
   *
   * @param names one for each parameter
   * @param data the rows of a table, which may be none
   */
  public CudaModel(Path source, List<String> names, double[][] data) {
    String text;
    try {
      text = new String(Files.readAllBytes(source), StandardCharsets.UTF_8).replace("\uFEFF", "");
    } catch (IOException e) {
      throw FileFailure.reading(source, e);
    }
    rows = data.length;
    columns = rows == 0 ? 0 : data[0].length;
    if (Arrays.stream(data).anyMatch(row -> row.length != columns)
        || (long) rows * columns > MOST_VALUES) {
      throw new InvalidInputException("The data needs rows of one length, and under 2^28 values.");
    }
    hasRows = COMMENT.matcher(text).replaceAll(" ").contains("vbam_row_log_density");
    if (hasRows && rows == 0) {
      throw new InvalidInputException(
          source + " defines vbam_row_log_density, but there is no data. Give it with --data.");
    }
    folder = source.toAbsolutePath().resolveSibling("");
    program = KernelSources.around(text, String.valueOf(source.getFileName()), hasRows);
    this.names = List.copyOf(names);
    this.data = Arrays.stream(data).flatMapToDouble(Arrays::stream).toArray();
  }

  @Override
  public int dimension() {
    return names.size();
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public boolean isThreadSafe() {
    return true;
  }

  @Override
  public double logDensity(double[] x) {
    double[] value = new double[1];
    onHost().evaluate(Arrays.copyOf(x, dimension()), 1, value);
    return value[0];
  }

  private synchronized HostProgram onHost() {
    if (onHost == null) {
      onHost = new HostProgram(program, folder, dimension(), data, rows, columns);
    }
    return onHost;
  }

  @Override
  public Batch prepare(LinearAlgebraBackend backend, int capacity) {
    int d = dimension();
    if (backend instanceof DeviceBackend device) {
      Kernels kernels = device.compile(program, folder);
      Matrix table = Matrices.upload(backend, data.length == 0 ? new double[1] : data);
      return new ResidentBatch(
          backend,
          capacity,
          (points, values) -> {
            int count = points.columns();
            int blocks = hasRows ? count : DeviceBackend.threadEach(count);
            kernels.launch("vbam_evaluate", blocks, d, count, points, table, rows, columns, values);
          });
    }
    HostProgram compiled = onHost();
    double[] flat = new double[d * capacity];
    return (points, values) -> {
      backend.download(points, flat);
      compiled.evaluate(flat, points.columns(), values);
    };
  }
}
