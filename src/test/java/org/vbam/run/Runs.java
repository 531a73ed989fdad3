package org.vbam.run;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.vbam.Target;
import org.vbam.check.Check;
import org.vbam.core.Listener;
import org.vbam.options.Options;
import org.vbam.options.Settings;
import org.vbam.output.Finished;
import org.vbam.plan.Request;

/** Runs with other parts than the standard ones. Options are written as "warmup=500 map=false". */
final class Runs {
  private Runs() {}

  static Finished begin(Target target, String options, Run.Parts parts) {
    return run(target, null, "seed=" + Exact.SEED + " " + options, parts);
  }

  static Finished run(Target target, Path resumeFrom, String options, Run.Parts parts) {
    Settings settings = new Settings();
    for (String option : options.strip().split(" +", -1)) {
      String[] words = option.split("=", 2);
      settings.parse(Options.settable(words[0], resumeFrom != null), words[1]);
    }
    Request request =
        new Request(target, settings, resumeFrom, Map.of(), new Listener() {}, null, null);
    return Run.execute(request, () -> false, parts);
  }

  static List<Check> checksAnd(Check more) {
    return Stream.concat(Check.ALL.stream(), Stream.of(more)).toList();
  }
}
