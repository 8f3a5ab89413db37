package dev.gharial.runtime.files;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Names drafts, and removes the abandoned ones.
 *
 * <h2>Note: whose draft is it?</h2>
 *
 * <p>A writer locks its draft, and the system lets go when the process dies, so a draft that can be
 * locked is abandoned. A process also loses its lock by closing any descriptor of that file, so it
 * never opens the drafts that bear its own mark. See {@code DraftTest}.
 */
final class DraftNames {
  private static final Pattern LOCKED = Pattern.compile("\\.gharial(-\\p{XDigit}+){3}\\.tmp");

  /** Version 0.1.0 locks no draft, so only their age tells. */
  private static final Pattern UNLOCKED =
      Pattern.compile("\\.gharial-\\p{XDigit}{12,16}\\.tmp|\\.compact-\\p{XDigit}{12,16}");

  private static final Duration LONGEST_SAVE = Duration.ofDays(1);

  /** A container gives each of its runs the same process number, but not the same start. */
  private static final String OWN =
      String.format(
          Locale.ROOT,
          ".gharial-%x-%x-",
          ProcessHandle.current().pid(),
          ProcessHandle.current().info().startInstant().orElseGet(Instant::now).toEpochMilli());

  /** Saves in a row list a larger folder only once, or filling it would take quadratic time. */
  private static final int MANY_ENTRIES = 1000;

  private static volatile @Nullable Path largeFolder;

  private DraftNames() {}

  static Path beside(Path target) {
    return target.resolveSibling(
        OWN + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp");
  }

  static boolean matches(String name) {
    return LOCKED.matcher(name).matches() || UNLOCKED.matcher(name).matches();
  }

  static void removeAbandonedBeside(Path target) {
    Path folder = target.toAbsolutePath().getParent();
    if (folder == null || folder.equals(largeFolder)) {
      return;
    }
    int count = 0;
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      for (Path entry : entries) {
        count++;
        removeIfAbandoned(entry);
      }
    } catch (IOException | DirectoryIteratorException ignored) {
      // A folder that cannot be listed may still be written.
    }
    largeFolder = count > MANY_ENTRIES ? folder : null;
  }

  private static void removeIfAbandoned(Path file) {
    String name = String.valueOf(file.getFileName());
    if (!matches(name)
        || name.startsWith(OWN)
        || !Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    try (FileChannel channel = FileChannel.open(file)) {
      if (LOCKED.matcher(name).matches()
          ? channel.tryLock(0, Long.MAX_VALUE, true) != null
          : Files.getLastModifiedTime(file)
              .toInstant()
              .plus(LONGEST_SAVE)
              .isBefore(Instant.now())) {
        Files.delete(file);
      }
    } catch (IOException | OverlappingFileLockException ignored) {
      // It is another user's, or another save is removing it.
    }
  }
}
