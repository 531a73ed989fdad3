package org.vbam.options;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.vbam.core.InvalidInputException;
import org.vbam.tables.ParameterNames;

/** The options of one run that have a value. Reading one with a default records that default. */
public final class Settings {
  private final Map<Option<?>, Object> values = new LinkedHashMap<>();
  private final Map<String, String> texts = new LinkedHashMap<>();

  /** Returns the settings that {@link #texts} gave. */
  public static Settings of(Map<String, String> texts) {
    Settings settings = new Settings();
    texts.forEach((name, text) -> settings.parse(Options.named(name), text));
    return settings;
  }

  /** Sets an option from text, reading the file if it names one. */
  public void parse(Option<?> option, String text) {
    try {
      store(option, option.parser().apply(text));
    } catch (InvalidInputException e) {
      throw e;
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(
          option.flag() + " takes " + e.getMessage() + ", not '" + text + "'.", e);
    }
  }

  /** Sets an option from numbers. */
  public void parse(Option<?> option, double[][] rows) {
    parse(option, new Grid(option.flag(), rows).toString());
  }

  private void store(Option<?> option, Object value) {
    values.put(option, value);
    texts.put(option.name(), value.toString());
  }

  /** Puts the values that came from files in the order of the parameters. */
  public void arrange(ParameterNames parameters, Consumer<String> notes) {
    new LinkedHashMap<>(values)
        .forEach(
            (option, value) -> {
              if (value instanceof Grid grid) {
                store(option, grid.arranged(parameters, notes));
              }
            });
  }

  public void setAll(Settings other) {
    values.putAll(other.values);
    texts.putAll(other.texts);
  }

  public void remove(Option<?> option) {
    values.remove(option);
    texts.remove(option.name());
  }

  public boolean has(Option<?> option) {
    return values.containsKey(option);
  }

  @SuppressWarnings("unchecked") // A value comes from its option's parser, or is its default.
  public <T> Optional<T> find(Option<T> option) {
    return Optional.ofNullable((T) values.get(option));
  }

  /**
   * Returns the option's value, after giving it the default if it has none. The default is then
   * stored with the run, so that a release with other defaults resumes it unchanged.
   */
  public <T> T get(Option<T> option, T fallback) {
    if (!has(option)) {
      store(option, fallback);
    }
    return find(option).orElseThrow();
  }

  /** As {@link #get}, for a vector or matrix whose default is one number. */
  public Grid grid(Option<Grid> option, double fallback) {
    return get(option, new Grid(option.flag(), new double[][] {{fallback}}));
  }

  /** Returns each option's name and a text that parses to exactly its value. */
  public Map<String, String> texts() {
    return new LinkedHashMap<>(texts);
  }
}
