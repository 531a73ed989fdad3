package org.vbam.plan;

import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.vbam.core.Communicator;
import org.vbam.core.Listener;
import org.vbam.core.LogDensity;
import org.vbam.options.Settings;

/**
 * What the user asked for.
 *
 * @param settings for a resumed run, only those that change
 * @param description what identifies the target, for run.json
 * @param coarse a cheaper model with the same inputs and outputs
 */
public record Request(
    LogDensity target,
    Settings settings,
    @Nullable Path resumeFrom,
    Map<String, String> description,
    Listener listener,
    @Nullable Communicator communicator,
    @Nullable LogDensity coarse) {

  /** The key, in a description, of other names that files may use: one line for each parameter. */
  public static final String ALIASES = "parameter-aliases";

  public Request with(LogDensity otherTarget, Settings otherSettings) {
    return new Request(otherTarget, otherSettings, null, description, listener, communicator, null);
  }
}
