package org.vbam.bridge;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.vbam.core.SamplingException;
import org.vbam.io.Json;

/**
 * Frames over two pipes: a kind, a length in bytes, and a body of doubles or of JSON, all
 * little-endian. native/python/src/vbam/_engine.py is the other end, and describes each kind.
 */
final class Wire {
  static final int START = 0;
  static final int EVALUATE = 1;
  static final int TRADE = 2;
  static final int DISCOVER = 3;
  static final int EVENT = 4;
  static final int NUMBERS = 5;
  static final int RESULT = 6;
  static final int ERROR = 7;
  static final int FAILURES = 8;
  static final int FURTHER = 9;

  /** A reply has the kind of its question, with this added if the run is to stop. */
  static final int STOP = 64;

  private static final int HEAD = 8;

  /**
   * To sleep and be woken takes longer than a cheap function does, so a reply is first awaited
   * awake.
   */
  private static final long AWAKE_NANOS = 50_000;

  /** What a reply that asks for a stop does. */
  Runnable onStop = () -> {};

  /** What Python said before its last reply of the points that failed, by their rows. */
  Map<String, Object> failures = Map.of();

  private final InputStream in;
  private final OutputStream out;
  private ByteBuffer buffer = ByteBuffer.allocate(1 << 12).order(ByteOrder.LITTLE_ENDIAN);

  Wire(InputStream in, OutputStream out) {
    this.in = new BufferedInputStream(in, 1 << 16);
    this.out = out;
  }

  private ByteBuffer room(int bytes) {
    if (buffer.capacity() < bytes) {
      buffer = ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
    return buffer.clear().limit(bytes);
  }

  /** Begins a frame of doubles, to be filled and then sent. */
  DoubleBuffer begin(int kind, int count) {
    return room(HEAD + Double.BYTES * count)
        .putInt(kind)
        .putInt(Double.BYTES * count)
        .asDoubleBuffer();
  }

  void send() {
    try {
      out.write(buffer.array(), 0, buffer.limit());
      out.flush();
    } catch (IOException e) {
      throw new SamplingException("Python has ended.", e);
    }
  }

  void send(int kind, Map<String, ?> object) {
    byte[] text = Json.write(object).getBytes(StandardCharsets.UTF_8);
    room(HEAD + text.length).putInt(kind).putInt(text.length).put(text);
    send();
  }

  /** Returns the next frame's body, which the next use of this wire overwrites. */
  ByteBuffer receive() {
    int kind = fill(HEAD).getInt(0);
    ByteBuffer body = fill(buffer.getInt(Integer.BYTES));
    if (kind == ERROR) {
      throw new SamplingException(StandardCharsets.UTF_8.decode(body).toString());
    }
    if (kind == FAILURES) {
      Map<String, Object> failed = Json.parse(StandardCharsets.UTF_8.decode(body).toString());
      ByteBuffer reply = receive();
      failures = failed;
      return reply;
    }
    failures = Map.of();
    if (kind >= STOP) {
      onStop.run();
    }
    return body;
  }

  Map<String, Object> receiveObject() {
    return Json.parse(StandardCharsets.UTF_8.decode(receive()).toString());
  }

  @SuppressWarnings("ThreadPriorityCheck") // Python may need this very core.
  private ByteBuffer fill(int bytes) {
    try {
      long began = System.nanoTime();
      while (bytes > 0 && in.available() == 0 && System.nanoTime() - began < AWAKE_NANOS) {
        Thread.yield();
      }
      if (in.readNBytes(room(bytes).array(), 0, bytes) < bytes) {
        throw new EOFException();
      }
      return buffer;
    } catch (IOException e) {
      throw new SamplingException("Python has ended.", e);
    }
  }
}
