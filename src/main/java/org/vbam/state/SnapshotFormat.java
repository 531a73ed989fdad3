package org.vbam.state;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32C;
import org.vbam.chainfiles.ChainFiles;
import org.vbam.core.InvalidInputException;

/** The bytes of a checkpoint, as docs/output.md lays them out. */
public final class SnapshotFormat {
  /** The version of the run folder and of its checkpoint. */
  public static final int VERSION = ChainFiles.FORMAT_VERSION;

  public static final String FILE = "checkpoint.bin";

  private static final byte[] MAGIC = "VBAMCKPT".getBytes(US_ASCII);
  private static final int FRAME = MAGIC.length + 3 * Integer.BYTES;

  /** The bytes are not a whole checkpoint, so an older one may be tried. */
  public static final class DamagedException extends InvalidInputException {
    private static final long serialVersionUID = 1;

    DamagedException(String message) {
      super(message);
    }
  }

  private SnapshotFormat() {}

  public static byte[] encode(Snapshot snapshot) {
    List<byte[]> texts = new ArrayList<>();
    long size = FRAME;
    for (Map.Entry<String, Object> entry : snapshot.entries.entrySet()) {
      size += add(texts, entry.getKey()) + 1 + 2 * Integer.BYTES;
      if (entry.getValue() instanceof double[] values) {
        size += (long) Double.BYTES * values.length;
      } else if (entry.getValue() instanceof long[] values) {
        size += (long) Long.BYTES * values.length;
      } else {
        size += add(texts, entry.getValue().toString());
      }
    }
    ByteBuffer out = ByteBuffer.allocate(Math.toIntExact(size)).order(ByteOrder.LITTLE_ENDIAN);
    out.put(MAGIC).putInt(VERSION).putInt(snapshot.entries.size());
    int next = 0;
    for (Object value : snapshot.entries.values()) {
      putText(out, texts.get(next++));
      if (value instanceof double[] values) {
        out.put((byte) 'D').putInt(values.length).asDoubleBuffer().put(values);
        out.position(out.position() + Double.BYTES * values.length);
      } else if (value instanceof long[] values) {
        out.put((byte) 'L').putInt(values.length).asLongBuffer().put(values);
        out.position(out.position() + Long.BYTES * values.length);
      } else {
        putText(out.put((byte) 'T'), texts.get(next++));
      }
    }
    return out.putInt(checksum(out.array())).array();
  }

  private static int add(List<byte[]> texts, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    texts.add(bytes);
    return bytes.length;
  }

  private static void putText(ByteBuffer out, byte[] text) {
    out.putInt(text.length).put(text);
  }

  /** Returns a snapshot to restore from. */
  public static Snapshot decode(byte[] bytes) {
    if (bytes.length < FRAME || !Arrays.equals(bytes, 0, MAGIC.length, MAGIC, 0, MAGIC.length)) {
      throw new DamagedException("it does not begin as a checkpoint does");
    }
    ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    if (in.getInt(bytes.length - Integer.BYTES) != checksum(bytes)) {
      throw new DamagedException("its checksum is wrong");
    }
    int version = in.position(MAGIC.length).getInt();
    if (version < 1 || version > VERSION) {
      throw new InvalidInputException(
          "The checkpoint has format version " + version + ". Resume it with a newer vbam.");
    }
    Map<String, Object> entries = new TreeMap<>();
    try {
      for (int left = in.getInt(); left > 0; left--) {
        entries.put(text(in), value(in));
      }
    } catch (BufferUnderflowException e) {
      throw new DamagedException("an entry runs past its end");
    }
    if (version == 1) {
      VersionOne.migrate(entries);
    }
    if (version < 3) {
      VersionTwo.migrate(entries);
    }
    return new Snapshot(entries, "", true);
  }

  private static Object value(ByteBuffer in) {
    byte type = in.get();
    if (type == 'D') {
      ByteBuffer payload = payload(in, Double.BYTES);
      double[] values = new double[payload.remaining() / Double.BYTES];
      payload.asDoubleBuffer().get(values);
      return values;
    }
    if (type == 'L') {
      ByteBuffer payload = payload(in, Long.BYTES);
      long[] values = new long[payload.remaining() / Long.BYTES];
      payload.asLongBuffer().get(values);
      return values;
    }
    return text(in);
  }

  private static String text(ByteBuffer in) {
    return UTF_8.decode(payload(in, 1)).toString();
  }

  private static ByteBuffer payload(ByteBuffer in, int width) {
    long length = Integer.toUnsignedLong(in.getInt()) * width;
    if (length > in.remaining()) {
      throw new BufferUnderflowException();
    }
    ByteBuffer payload = in.slice(in.position(), (int) length).order(ByteOrder.LITTLE_ENDIAN);
    in.position(in.position() + (int) length);
    return payload;
  }

  private static int checksum(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, bytes.length - Integer.BYTES);
    return (int) crc.getValue();
  }
}
