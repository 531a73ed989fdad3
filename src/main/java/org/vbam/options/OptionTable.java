package org.vbam.options;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.vbam.options.Grid.Kind;

/** Collects the options of one topic, in the order of their declaration. */
final class OptionTable {
  private final List<Option<?>> options = new ArrayList<>();

  <T> Option<T> add(Option<T> option) {
    options.add(option);
    return option;
  }

  Stream<Option<?>> stream() {
    return options.stream();
  }

  static <T> Option<T> option(String name, String label, String help, Function<String, T> parser) {
    return new Option<>(name, label, help, List.of(), false, parser);
  }

  static Option<Boolean> toggle(String name, String help) {
    return option(name, "", help, Parsers::toSwitch);
  }

  static Option<Grid> grid(String name, String help, Kind kind) {
    return option(name, "VALUES", help, text -> Grid.parse("--" + name, text, kind));
  }
}
