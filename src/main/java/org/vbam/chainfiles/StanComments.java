package org.vbam.chainfiles;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.vbam.core.InvalidInputException;
import org.vbam.io.FileFailure;
import org.vbam.tables.Tables;

/** What the {@code # key = value} comments of CmdStan, RStan or vbam say about a file's rows. */
final class StanComments {
  private static final int HEAD_BYTES = 1 << 14;
  private static final int TAIL_BYTES = 4;
  private static final Pattern SETTING =
      Pattern.compile("(?m)^[^\\w\\r\\n#]{0,8}#\\h*(\\w+)\\h*=\\h*(\\w+)");

  private final Path file;
  private final Map<String, String> settings = new HashMap<>();
  private final boolean compressed;
  private final boolean endsWithLine;

  StanComments(Path file) {
    this.file = file;
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw new InvalidInputException(
          file + " is not a plain file. Give one run folder, or files of draws.");
    }
    try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r")) {
      long size = in.length();
      byte[] head = Tables.head(file, HEAD_BYTES);
      int start = (int) Math.min(size, Math.min(head.length, TAIL_BYTES));
      compressed = !Arrays.equals(head, 0, start, read(in, 0, start), 0, start);
      Matcher setting = SETTING.matcher(ascii(head));
      while (setting.find()) {
        settings.putIfAbsent(setting.group(1), setting.group(2).toLowerCase(Locale.ROOT));
      }
      int tail = (int) Math.min(size, TAIL_BYTES);
      String end = ascii(read(in, size - tail, tail));
      endsWithLine = !compressed && (end.endsWith("\n") || end.endsWith("\r"));
    } catch (IOException e) {
      throw FileFailure.reading(file, e);
    }
  }

  private static byte[] read(RandomAccessFile in, long from, int count) throws IOException {
    byte[] bytes = new byte[count];
    in.seek(from);
    in.readFully(bytes);
    return bytes;
  }

  /** The settings are ASCII, which without its zero bytes is alike in UTF-16 and any code page. */
  private static String ascii(byte[] bytes) {
    return new String(bytes, StandardCharsets.ISO_8859_1).replace("\0", "");
  }

  boolean isCompressed() {
    return compressed;
  }

  /** Says whether the file ended with a line break when it was looked at. */
  boolean endsWithLine() {
    return endsWithLine;
  }

  /** Returns the method that made the file, which is {@code sample} for Markov chains. */
  String method() {
    return settings.getOrDefault("method", "sample");
  }

  /** Returns the number of warm-up rows that come before the draws. */
  long warmupRows() {
    String saved = settings.getOrDefault("save_warmup", "0");
    if (!(saved.equals("1") || saved.equals("true"))
        || "fixed_param".equals(settings.get("algorithm"))) {
      return 0;
    }
    if (warmup() < 0) {
      throw new InvalidInputException(
          file + " holds its warm-up but does not say how long that is. Add '# num_warmup = N'.");
    }
    return thinned(warmup());
  }

  /** Returns the number of rows, warm-up included, that the comments promise, or −1. */
  long promisedRows() {
    long samples = number("num_samples");
    if (samples < 0 && warmup() >= 0) {
      samples = number("iter") - warmup();
    }
    return samples < 0 ? -1 : warmupRows() + thinned(samples);
  }

  private long warmup() {
    return Math.max(number("num_warmup"), number("warmup"));
  }

  private long thinned(long steps) {
    long thin = Math.max(1, number("thin"));
    return (steps + thin - 1) / thin;
  }

  private long number(String key) {
    String text = settings.getOrDefault(key, "");
    return text.matches("\\d{1,18}") ? Long.parseLong(text) : -1;
  }
}
