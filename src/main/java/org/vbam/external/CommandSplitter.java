package org.vbam.external;

import java.util.ArrayList;
import java.util.List;
import org.vbam.core.InvalidInputException;

/** Splits a command as a POSIX shell would, but expands nothing. */
final class CommandSplitter {
  private CommandSplitter() {}

  static List<String> split(String command) {
    List<String> words = new ArrayList<>();
    StringBuilder word = new StringBuilder();
    boolean begun = false;
    char quote = 0;
    int at = 0;
    while (at < command.length()) {
      char c = command.charAt(at++);
      if (c == '\\'
          && at < command.length()
          && (quote == 0 || (quote == '"' && "\"\\$`".indexOf(command.charAt(at)) >= 0))) {
        word.append(command.charAt(at++));
        begun = true;
      } else if (quote == 0 ? c == '\'' || c == '"' : c == quote) {
        quote = quote == 0 ? c : 0;
        begun = true;
      } else if (quote != 0 || " \t\n".indexOf(c) < 0) {
        word.append(c);
        begun = true;
      } else if (begun) {
        words.add(word.toString());
        word.setLength(0);
        begun = false;
      }
    }
    if (begun) {
      words.add(word.toString());
    }
    if (quote != 0 || words.isEmpty()) {
      throw new InvalidInputException(
          "--command " + (quote != 0 ? "lacks a closing " + quote + "." : "is empty."));
    }
    return words;
  }
}
