package org.vbam.options;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.vbam.tables.Tables;

/** Turns text into the values of options. A failure's message says what was expected. */
final class Parsers {
  static final Function<String, Double> POSITIVE =
      number("a positive number", x -> x > 0 && Double.isFinite(x));
  static final Function<String, Double> NOT_NEGATIVE = number("a number, at least 0", x -> x >= 0);
  static final Function<String, Double> FRACTION =
      number("a number between 0 and 1", x -> x > 0 && x < 1);

  private static final Pattern CLOCK = Pattern.compile("(?:(\\d+)-)?(\\d+):([0-5]\\d):([0-5]\\d)");
  private static final Pattern DURATION =
      Pattern.compile("\\G((?:\\d+\\.?\\d*|\\.\\d+)(?:e[-+]?\\d+)?) ?([a-z]*) ?");

  private Parsers() {}

  /** Takes 1e6 for a million too. */
  static Function<String, Long> whole(long least, long most) {
    String range =
        least == Long.MIN_VALUE
            ? ""
            : most == Long.MAX_VALUE ? ", at least " + least : " from " + least + " to " + most;
    return text -> {
      try {
        long value = new BigDecimal(text.strip()).longValueExact();
        if (value >= least && value <= most) {
          return value;
        }
      } catch (NumberFormatException | ArithmeticException e) {
        throw new IllegalArgumentException("a whole number" + range, e);
      }
      throw new IllegalArgumentException("a whole number" + range);
    };
  }

  static Function<String, Integer> count(int least, int most) {
    return whole(least, most).andThen(Math::toIntExact);
  }

  static double toNumber(String text) {
    try {
      return Tables.parseNumber(text.strip());
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("a number", e);
    }
  }

  static Function<String, Double> number(String expected, DoublePredicate allowed) {
    return text -> {
      double value = toNumber(text);
      if (!allowed.test(value)) {
        throw new IllegalArgumentException(expected);
      }
      return value;
    };
  }

  static Function<String, String> choice(List<String> choices) {
    return text -> {
      if (!choices.contains(text)) {
        throw new IllegalArgumentException("one of " + String.join(", ", choices));
      }
      return text;
    };
  }

  static boolean toSwitch(String text) {
    return switch (text.strip().toLowerCase(Locale.ROOT)) {
      case "true", "on", "yes", "1" -> true;
      case "false", "off", "no", "0" -> false;
      default -> throw new IllegalArgumentException("true or false");
    };
  }

  /** Takes 90, 10m, 1h30m, "2 hours" and a scheduler's 1:30:00 or 2-12:00:00. */
  static double toSeconds(String text) {
    String time = text.strip().toLowerCase(Locale.ROOT);
    Matcher clock = CLOCK.matcher(time);
    if (clock.matches()) {
      time = (clock.group(1) == null ? "" : clock.group(1) + "d") + clock.replaceFirst("$2h$3m$4s");
    }
    double seconds = 0;
    int end = 0;
    for (Matcher part = DURATION.matcher(time); part.find(); end = part.end()) {
      // A number without a unit is seconds, unless it may be the minutes of 1h30.
      double unit = part.group(2).isEmpty() && !part.group().equals(time) ? 0 : unit(part.group(2));
      seconds += unit == 0 ? Double.NaN : unit * Double.parseDouble(part.group(1));
    }
    if (end < time.length() || !(seconds > 0)) {
      throw new IllegalArgumentException("a time such as 0.5s, 30s, 10m, 2h, 3d or 1:30:00");
    }
    return seconds;
  }

  private static double unit(String word) {
    return switch (word) {
      case "ms" -> 1e-3;
      case "", "s", "sec", "secs", "second", "seconds" -> 1;
      case "m", "min", "mins", "minute", "minutes" -> 60;
      case "h", "hr", "hrs", "hour", "hours" -> 3600;
      case "d", "day", "days" -> 86400;
      default -> 0;
    };
  }

  static String toPath(String text) {
    if (text.isBlank() || text.indexOf(0) >= 0) {
      throw new IllegalArgumentException("a path");
    }
    return text;
  }
}
