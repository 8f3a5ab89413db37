package dev.gharial.runtime.files;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Carries who may use a file or a folder over to the one that replaces it. */
public final class Permissions {
  private static final Set<PosixFilePermission> OWNER =
      PosixFilePermissions.fromString("rwx------");
  private static final Set<PosixFilePermission> GROUP =
      PosixFilePermissions.fromString("---rwx---");

  private Permissions() {}

  /** What to create a draft with: its owner's alone, unless it replaces nothing. */
  static FileAttribute<?>[] ofDraftFor(Path target) throws IOException {
    PosixFileAttributes old = attributes(target);
    if (old == null) {
      return new FileAttribute<?>[0];
    }
    Set<PosixFilePermission> permissions = new HashSet<>(old.permissions());
    permissions.retainAll(OWNER);
    return new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(permissions)};
  }

  /**
   * Copies the permissions of {@code from}, if it exists, and its group and owner where the system
   * allows that. Another group is given no permission.
   */
  public static void copy(Path from, Path to) throws IOException {
    PosixFileAttributes old = attributes(from);
    if (old == null) {
      return;
    }
    PosixFileAttributeView view = Files.getFileAttributeView(to, PosixFileAttributeView.class);
    Set<PosixFilePermission> permissions = new HashSet<>(old.permissions());
    try {
      view.setGroup(old.group());
      view.setOwner(old.owner());
    } catch (FileSystemException notPrivileged) {
      if (!view.readAttributes().group().equals(old.group())) {
        permissions.removeAll(GROUP);
      }
    }
    // A file system with fixed permissions refuses even to set those.
    if (!view.readAttributes().permissions().equals(permissions)) {
      view.setPermissions(permissions);
    }
  }

  private static @Nullable PosixFileAttributes attributes(Path file) throws IOException {
    try {
      return Files.readAttributes(file, PosixFileAttributes.class);
    } catch (NoSuchFileException | UnsupportedOperationException none) {
      return null;
    }
  }
}
