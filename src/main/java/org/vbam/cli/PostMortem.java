package org.vbam.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.cli.CallLog.Call;
import org.vbam.core.InvalidInputException;
import org.vbam.core.SamplingException;
import org.vbam.io.AtomicFiles;
import org.vbam.io.Json;
import org.vbam.plan.Caller;
import org.vbam.report.Report;
import org.vbam.space.Space;

/** Tells the user and the run folder where a model was when it ended the process. */
final class PostMortem {
  /** What the launcher has a crashing JVM run, with that JVM's process id. */
  static final String FLAG = "--after-crash";

  private PostMortem() {}

  static void afterCrash(long process, PrintWriter err) {
    try {
      CallLog.readOf(process)
          .filter(log -> !log.calls().isEmpty())
          .ifPresent(log -> report("The model crashed", log, err));
    } catch (IOException e) {
      err.println("vbam: The point of the crash cannot be read: " + e.getMessage());
    }
  }

  static void report(String event, CallLog.Content log, PrintWriter err) {
    List<Call> calls = log.calls();
    String where =
        calls.stream().map(call -> place(call, log.names())).collect(Collectors.joining(" or "));
    String message = event + " " + (calls.isEmpty() ? "outside its density" : where) + ".";
    err.println("vbam: " + message);
    if (log.folder().isEmpty()) {
      return;
    }
    Path folder = Path.of(log.folder());
    try {
      Map<String, Object> record = new LinkedHashMap<>(ChainFiles.readRecord(folder));
      record.put("status", "failed");
      record.put("message", message);
      calls.stream().findFirst().ifPresent(call -> record.put("failed_point", call.point()));
      AtomicFiles.write(folder.resolve("run.json"), Json.write(record));
      err.println(
          "What the run made is kept. It comes to the same point again, so first mend the model or"
              + " return -infinity there, or add --on-failure reject. Then: "
              + Caller.COMMAND_LINE.resume(folder));
      Report.write(folder);
    } catch (InvalidInputException | SamplingException e) {
      err.println("vbam: " + e.getMessage());
    }
  }

  private static String place(Call call, List<String> names) {
    return (call.count() == 1 ? "at " : "in a batch of " + call.count() + " that begins at ")
        + Space.describe(names, call.point());
  }
}
