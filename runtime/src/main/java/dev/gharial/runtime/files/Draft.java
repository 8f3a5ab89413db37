package dev.gharial.runtime.files;

import dev.gharial.runtime.threads.Waiting;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Set;

/** Writes a file beside its target and renames it, so that a failure leaves the old one whole. */
public final class Draft {
  /** Writes the new contents, and leaves the channel open. */
  public interface Contents {
    void writeTo(FileChannel channel) throws IOException;
  }

  private Draft() {}

  /**
   * Replaces or creates a file that is no symbolic link, and keeps its permissions. An interrupt
   * that is already pending is kept for the caller, and does not stop it.
   */
  public static void replace(Path target, Contents contents) throws IOException {
    boolean interrupted = Thread.interrupted();
    try {
      DraftNames.removeAbandonedBeside(target);
      boolean replaced = false;
      while (!replaced) {
        replaced = replaceThrough(DraftNames.beside(target), target, contents);
      }
    } catch (ClosedByInterruptException e) {
      throw new IOException("the thread was interrupted", e);
    } finally {
      Waiting.restore(interrupted);
    }
  }

  /** Fails now if there can be no draft beside this file. */
  public static void requirePossible(Path target) throws IOException {
    Files.deleteIfExists(Files.createFile(DraftNames.beside(target)));
  }

  public static boolean isDraft(Path file) {
    return DraftNames.matches(String.valueOf(file.getFileName()));
  }

  /** Returns false if another process took the draft for abandoned before it could be locked. */
  private static boolean replaceThrough(Path draft, Path target, Contents contents)
      throws IOException {
    try (FileChannel channel =
        FileChannel.open(
            draft,
            Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE),
            Permissions.ofDraftFor(target))) {
      if (!claim(channel) || !Files.exists(draft)) {
        return false;
      }
      contents.writeTo(channel);
      Permissions.copy(target, draft);
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
      return true;
    } finally {
      draft.toFile().delete();
    }
  }

  private static boolean claim(FileChannel channel) {
    try {
      return channel.tryLock() != null;
    } catch (IOException noLocksHere) {
      // Then nobody else can lock it either, and so nobody removes it.
      return true;
    }
  }
}
