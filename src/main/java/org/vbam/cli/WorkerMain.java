package org.vbam.cli;

import org.vbam.external.CopyServer;
import org.vbam.io.Json;

/** The entry of a worker's JVM. Its argument is the target's description, as JSON. */
public final class WorkerMain {
  private WorkerMain() {}

  public static void main(String[] arguments) {
    CopyServer.serve(
        () ->
            TargetFactory.open(
                TargetSettings.restore(Json.parse(arguments[0]), file -> file), note -> {}));
  }
}
