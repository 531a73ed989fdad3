package org.vbam.external;

import java.nio.file.Path;
import java.util.List;
import org.vbam.Target;

/**
 * Targets that are evaluated in other processes, so that they need not be thread-safe and may
 * crash. The options workers, eval-timeout and on-failure apply to them. A run starts the processes
 * and ends them. docs/simulators.md has the protocols.
 */
public final class ExternalModels {
  private ExternalModels() {}

  /**
   * Returns a program as a target.
   *
   * @param command split into words with a shell's quoting; no shell runs it
   * @param names the parameters, or none where priors name them
   * @param derived the names of the numbers after the log density, or none to number them
   */
  public static Target command(String command, List<String> names, List<String> derived) {
    return new Program(command, Path.of(""), names, derived);
  }

  /**
   * Returns a model that a UM-Bridge server offers.
   *
   * @param address as http://localhost:4242, with #name after it if the server has several models
   * @param config a JSON object for the model, or an empty text
   */
  public static Target umBridge(String address, String config) {
    return new UmBridge(address, config, List.of(), List.of(), note -> {});
  }

  /**
   * Returns a target of which each process makes its own copy, with a public constructor that takes
   * nothing.
   */
  public static Target inProcesses(Class<? extends Target> type) {
    return new Copies(CopyServer.make(type.getName()), CopyServer.class, List.of(type.getName()));
  }
}
