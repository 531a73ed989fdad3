package org.vbam.linalg.cuda;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.function.Supplier;

/** Keeps compiled programs between processes. Each file ends with a digest of its content. */
final class ImageCache {
  private static final String GROUP = "kernels";
  private static final int DIGEST_BYTES = 32;

  private ImageCache() {}

  /** Returns the image for a key, which must hold all that the image depends on. */
  static byte[] get(File cache, String key, Supplier<byte[]> compile) {
    String name = HexFormat.of().formatHex(digest(key.getBytes(StandardCharsets.UTF_8)));
    try {
      byte[] stored = Files.readAllBytes(NativeCache.folder(cache, GROUP).resolve(name));
      byte[] image = Arrays.copyOf(stored, Math.max(0, stored.length - DIGEST_BYTES));
      if (Arrays.equals(sealed(image), stored)) {
        return image;
      }
    } catch (IOException | InvalidPathException e) {
      // It has not been compiled yet, or there is no cache to be trusted.
    }
    byte[] image = compile.get();
    try {
      NativeCache.install(cache, GROUP, name, sealed(image));
    } catch (IOException e) {
      // The next process compiles it again.
    }
    return image;
  }

  private static byte[] sealed(byte[] image) {
    return ByteBuffer.allocate(image.length + DIGEST_BYTES).put(image).put(digest(image)).array();
  }

  private static byte[] digest(byte[] bytes) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(bytes);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java has SHA-256.", e);
    }
  }
}
