package org.vbam.output;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import org.vbam.calibration.Calibration;
import org.vbam.io.Manifest;
import org.vbam.io.RunLayout;

/** The SHA-256 of the model's files and the data that a run's folder holds. */
public final class InputHashes {
  private InputHashes() {}

  /** Returns them by their paths in the folder. A file that cannot be read costs no run. */
  public static Map<String, String> of(Path folder) {
    Map<String, String> hashes = new TreeMap<>();
    for (Path file : Manifest.ofRun(folder).listFiles()) {
      Path name = folder.relativize(file);
      if (name.startsWith(RunLayout.INPUTS) || name.startsWith(Calibration.FILE)) {
        hashes.put(name.toString(), computeHash(file));
      }
    }
    return hashes;
  }

  /** Returns the SHA-256 of a file, or "unreadable". */
  public static String computeHash(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      new DigestInputStream(in, digest).transferTo(OutputStream.nullOutputStream());
      return HexFormat.of().formatHex(digest.digest());
    } catch (IOException e) {
      return "unreadable";
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java has SHA-256.", e);
    }
  }
}
