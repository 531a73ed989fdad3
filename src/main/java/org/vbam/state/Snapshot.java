package org.vbam.state;

import java.util.Map;
import java.util.TreeMap;
import org.vbam.core.InvalidInputException;

/**
 * The state of a run as named values. An object saves and restores itself with one method, in which
 * each field reads {@code x = snapshot.keep("x", x)}, so the two directions cannot differ.
 */
public final class Snapshot {
  /** Each value is a long[], a double[] or a String. */
  final Map<String, Object> entries;

  private final String prefix;
  private final boolean restoring;

  Snapshot(Map<String, Object> entries, String prefix, boolean restoring) {
    this.entries = entries;
    this.prefix = prefix;
    this.restoring = restoring;
  }

  /** Returns an empty snapshot to save into. Arrays are not copied: encode it at once. */
  public static Snapshot forSaving() {
    return new Snapshot(new TreeMap<>(), "", false);
  }

  public boolean isRestoring() {
    return restoring;
  }

  /** Returns a view in which every name begins with {@code name/}. */
  public Snapshot child(String name) {
    return new Snapshot(entries, prefix + name + "/", restoring);
  }

  /** Says whether there is a value to restore. A part that a later release adds asks this first. */
  public boolean has(String name) {
    return entries.containsKey(prefix + name);
  }

  /** Adds another snapshot's values. */
  public void merge(Snapshot other) {
    entries.putAll(other.entries);
  }

  /** Stores the value and returns it; or, when restoring, returns the stored one. */
  public long keep(String name, long value) {
    return exchange(name, new long[] {value}, long[].class)[0];
  }

  public int keep(String name, int value) {
    return Math.toIntExact(keep(name, (long) value));
  }

  public boolean keep(String name, boolean value) {
    return keep(name, value ? 1 : 0) != 0;
  }

  public double keep(String name, double value) {
    return exchange(name, new double[] {value}, double[].class)[0];
  }

  public double[] keep(String name, double[] values) {
    double[] kept = exchange(name, values, double[].class);
    return restoring ? kept.clone() : kept;
  }

  /** As {@link #keep}, for an entry that a checkpoint may lack. The values then stay. */
  public double[] keepIfAny(String name, double[] values) {
    return restoring && !has(name) ? values : keep(name, values);
  }

  public String keep(String name, String text) {
    return exchange(name, text, String.class);
  }

  /** Keeps a map of texts, one entry for each. */
  public Map<String, String> keep(String name, Map<String, String> texts) {
    Snapshot child = child(name);
    if (!restoring) {
      texts.forEach(child::keep);
      return texts;
    }
    Map<String, String> stored = new TreeMap<>();
    for (String key : entries.keySet()) {
      if (key.startsWith(child.prefix)) {
        String rest = key.substring(child.prefix.length());
        stored.put(rest, child.keep(rest, ""));
      }
    }
    return stored;
  }

  /** Keeps a stretch of an array in place. */
  public void keepStretch(String name, double[] values, int from, int length) {
    double[] stretch = new double[length];
    System.arraycopy(values, from, stretch, 0, length);
    stretch = exchange(name, stretch, double[].class);
    if (stretch.length != length) {
      throw new InvalidInputException("The checkpoint's " + prefix + name + " has a wrong size.");
    }
    System.arraycopy(stretch, 0, values, from, length);
  }

  /** Keeps a whole array in place. */
  public void keepAll(String name, double[] values) {
    keepStretch(name, values, 0, values.length);
  }

  private <T> T exchange(String name, T value, Class<T> type) {
    if (!restoring) {
      entries.put(prefix + name, value);
      return value;
    }
    Object stored = entries.get(prefix + name);
    if (stored == null || !type.isInstance(stored)) {
      throw new InvalidInputException("The checkpoint lacks " + prefix + name + ".");
    }
    return type.cast(stored);
  }

  /** Keeps a flag that earlier releases did not store, and that is then false. */
  public boolean keepFlag(String name, boolean value) {
    return (!isRestoring() || has(name)) && keep(name, value);
  }
}
