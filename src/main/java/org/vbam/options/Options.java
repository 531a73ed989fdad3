package org.vbam.options;

import java.util.List;
import java.util.stream.Stream;
import org.vbam.core.InvalidInputException;

/**
 * Every option. The builder, the flags, the C API and docs/options.md all follow this list.
 *
 * <p>Each topic declares its options in an interface, so that they are all constants of this class.
 */
public final class Options
    implements SamplingOptions,
        CalibrationOptions,
        ParameterSpaceOptions,
        OutputOptions,
        ExecutionOptions,
        AutoOptions,
        FilterOptions,
        AdaptationOptions {
  private static final List<Option<?>> ALL =
      Stream.of(
              SamplingOptions.TABLE,
              CalibrationOptions.TABLE,
              ParameterSpaceOptions.TABLE,
              OutputOptions.TABLE,
              ExecutionOptions.TABLE,
              AutoOptions.TABLE,
              FilterOptions.TABLE,
              AdaptationOptions.TABLE)
          .flatMap(OptionTable::stream)
          .toList();

  private Options() {}

  /** Returns every option, in the order of the help. */
  public static List<Option<?>> all() {
    return ALL;
  }

  /** Finds an option by its name, with or without the flag's dashes. */
  public static Option<?> named(String name) {
    for (Option<?> option : ALL) {
      if (option.name().equals(name) || option.flag().equals(name)) {
        return option;
      }
    }
    String way =
        Synonyms.of(name).map(ours -> "Use '" + ours + "'.").orElse("See docs/options.md.");
    throw new InvalidInputException("There is no option '" + name + "'. " + way);
  }

  /** As {@link #named}, but for a resumed run it refuses an option that must stay as it was. */
  public static Option<?> settable(String name, boolean resumed) {
    Option<?> option = named(name);
    if (resumed && !option.resumable()) {
      throw new InvalidInputException("A resumed run keeps its " + option.flag() + ".");
    }
    return option;
  }
}
