package org.vbam.cli;

import java.io.PrintWriter;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.vbam.core.InvalidInputException;
import org.vbam.linalg.BackendProvider;
import org.vbam.linalg.BackendProvider.Device;
import org.vbam.linalg.BackendUnavailableException;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Parity;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Lists the backends, and checks their arithmetic on this machine. */
@Command(name = "backends", description = "List the linear algebra backends, and check them.")
final class BackendsCommand implements Callable<Integer> {
  /** Pure Java, so it gives the same answers on every machine. */
  private static final String REFERENCE = "ejml";

  private static final int[] SIZES = {1, 2, 31, 33, 257};

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Option(
      names = "--check",
      arity = "0..1",
      paramLabel = "NAME",
      description =
          "Compare every operation, and whole chains, with the pure Java backend; exit 1 if one differs,"
              + " or if the backend that is named does not open.")
  private @Nullable String check;

  @Option(
      names = "--device",
      paramLabel = "N",
      description = "The GPU, from 0 (default: 0). If one is named, it must open.")
  private @Nullable Integer device;

  @Override
  public Integer call() {
    if (device != null && device < 0) {
      throw new InvalidInputException("--device counts from 0, so it cannot be " + device + ".");
    }
    PrintWriter out = spec.commandLine().getOut();
    Device chosen = device == null ? Device.FIRST : new Device(device, false);
    boolean named = check != null && !check.isEmpty();
    if (named && Backends.providers().stream().noneMatch(p -> p.name().equals(check))) {
      Backends.open(String.valueOf(check)).close();
    }
    boolean agree = true;
    for (BackendProvider provider : Backends.providers()) {
      try (LinearAlgebraBackend backend = provider.open(chosen)) {
        out.printf(Locale.ROOT, "%-9s available    %s%n", provider.name(), backend.description());
        if (check != null
            && (named ? provider.name().equals(check) : !provider.name().equals(REFERENCE))) {
          agree &= check(backend, chosen, out);
        }
      } catch (BackendUnavailableException e) {
        agree &= !provider.name().equals(check);
        if (device != null && provider.isDevice() && !named) {
          throw e;
        }
        out.printf(Locale.ROOT, "%-9s unavailable  %s%n", provider.name(), e.getMessage());
      }
    }
    return agree ? 0 : Main.FAILED;
  }

  private static boolean check(LinearAlgebraBackend backend, Device device, PrintWriter out) {
    Map<String, Double> largest = new LinkedHashMap<>();
    try (LinearAlgebraBackend reference = Backends.open(REFERENCE)) {
      for (int size : SIZES) {
        for (Parity.Difference difference : Parity.compare(backend, reference, size)) {
          largest.merge(difference.operation(), difference.relative(), Math::max);
        }
      }
    }
    largest.putAll(ChainCheck.differences(backend.name(), device.index(), REFERENCE));
    out.println(
        "  Largest relative differences from "
            + REFERENCE
            + ", at sizes "
            + Arrays.toString(SIZES)
            + ":");
    boolean agrees = true;
    for (Map.Entry<String, Double> entry : largest.entrySet()) {
      boolean rounding = entry.getValue() <= Parity.TOLERANCE;
      String mark = rounding ? "" : "  too large";
      out.printf(Locale.ROOT, "    %-22s %.1e%s%n", entry.getKey(), entry.getValue(), mark);
      agrees &= rounding;
    }
    out.printf(
        Locale.ROOT,
        agrees
            ? "  %s passes: all are within %.0e.%n"
            : "  %s FAILS: the limit is %.0e. Use another --backend.%n",
        backend.name(),
        Parity.TOLERANCE);
    return agrees;
  }
}
