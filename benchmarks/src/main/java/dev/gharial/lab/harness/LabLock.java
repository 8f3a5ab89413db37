package dev.gharial.lab.harness;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Lets one command measure at a time, since two would disturb each other's figures. */
public final class LabLock implements AutoCloseable {
  /** A system property that names another file, for those who keep two labs on separate cores. */
  private static final String PROPERTY = "gharial.lock";

  private final FileChannel channel;

  private LabLock(FileChannel channel) {
    this.channel = channel;
  }

  /** Waits for whoever holds the lock, and says so. The system frees it when a process ends. */
  public static LabLock acquire(PrintWriter log) throws IOException {
    String usual = "gharial-lab-" + System.getProperty("user.name") + ".lock";
    Path file =
        Path.of(System.getProperty("java.io.tmpdir")).resolve(System.getProperty(PROPERTY, usual));
    FileChannel channel =
        FileChannel.open(
            file, StandardOpenOption.CREATE, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS);
    if (channel.tryLock() == null) {
      log.println(
          "gharial: waiting for another lab command (" + Files.readString(file) + ") to end");
      log.flush();
      channel.lock();
    }
    String holder = "process " + ProcessHandle.current().pid();
    channel.truncate(0).write(ByteBuffer.wrap(holder.getBytes(StandardCharsets.UTF_8)));
    return new LabLock(channel);
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
