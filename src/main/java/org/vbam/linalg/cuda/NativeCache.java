package org.vbam.linalg.cuda;

import java.io.File;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.Arrays;
import java.util.Set;

/**
 * Puts native libraries on the disk so that they are safe to load: in a folder that only this user
 * can write, compared with the jar's bytes at every start, and never visible half written. Any
 * number of processes may do so at once.
 */
final class NativeCache {
  private NativeCache() {}

  /** Returns the user's folder for caches. */
  static File userCache() {
    String chosen = System.getenv("XDG_CACHE_HOME");
    return chosen != null && new File(chosen).isAbsolute()
        ? new File(chosen)
        : new File(System.getProperty("user.home"), ".cache");
  }

  /**
   * Returns a file with this content, in {@code cache/vbam/group}, or in a new temporary folder if
   * that cannot be written or is open to other users.
   */
  static Path install(File cache, String group, String name, byte[] content) throws IOException {
    try {
      Path folder = folder(cache, group);
      publish(folder.resolve(name), content);
      return folder.resolve(name);
    } catch (IOException | InvalidPathException unusable) {
      Path folder = Files.createTempDirectory("vbam-" + group + "-");
      Path file = folder.resolve(name);
      folder.toFile().deleteOnExit();
      file.toFile().deleteOnExit();
      return Files.write(file, content);
    }
  }

  /** Returns {@code cache/vbam/group}, once it is sure that no one else can write there. */
  static Path folder(File cache, String group) throws IOException {
    // Java gives "?" as the home of a user who has no account, as in many containers.
    if (!cache.isAbsolute()) {
      throw new IOException("The user has no home.");
    }
    if (!cache.isDirectory()) {
      Files.createDirectories(cache.toPath());
    }
    return privateFolder(privateFolder(cache.toPath().resolve("vbam")).resolve(group));
  }

  private static Path privateFolder(Path folder) throws IOException {
    if (!folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      // On Windows the user's profile keeps others out.
      return Files.createDirectories(folder);
    }
    Set<PosixFilePermission> ownerOnly = PosixFilePermissions.fromString("rwx------");
    Files.createDirectories(folder, PosixFilePermissions.asFileAttribute(ownerOnly));
    PosixFileAttributes found =
        Files.readAttributes(folder, PosixFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
    UserPrincipal user =
        folder
            .getFileSystem()
            .getUserPrincipalLookupService()
            .lookupPrincipalByName(System.getProperty("user.name"));
    if (!found.isDirectory()
        || !found.owner().equals(user)
        || found.permissions().contains(PosixFilePermission.GROUP_WRITE)
        || found.permissions().contains(PosixFilePermission.OTHERS_WRITE)) {
      throw new IOException(folder + " is open to other users.");
    }
    return folder;
  }

  private static void publish(Path file, byte[] content) throws IOException {
    if (holds(file, content)) {
      return;
    }
    Path draft = Files.createTempFile(file.getParent(), "draft-", ".tmp");
    try {
      Files.write(draft, content);
      // A link never replaces a file. On NFS, replacing one that another node has mapped would
      // crash that node's process, so only a damaged file is replaced.
      Files.createLink(file, draft);
    } catch (FileAlreadyExistsException e) {
      if (!holds(file, content)) {
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
      }
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static boolean holds(Path file, byte[] content) throws IOException {
    return Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
        && Files.size(file) == content.length
        && Arrays.equals(Files.readAllBytes(file), content);
  }
}
