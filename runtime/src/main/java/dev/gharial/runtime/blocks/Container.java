package dev.gharial.runtime.blocks;

import static dev.gharial.kernels.memory.SystemFiles.NONE;

import dev.gharial.kernels.memory.SystemFiles;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.util.ArrayList;
import java.util.List;

/**
 * The control groups that limit the process's memory: its own and those above it, of either
 * version. The files of those that have a limit at first stay open, so that a reading allocates
 * nothing.
 */
public final class Container implements AutoCloseable {
  /** One part in this many of each limit is left for what grows between two readings. */
  private static final int MARGIN = 16;

  private static final int TEXT_BYTES = 8192;

  /** The names of a version's files, and of the keys for page cache in {@code memory.stat}. */
  private record Version(List<String> limits, String usage, String active, String inactive) {}

  private static final Version FIRST =
      new Version(
          List.of("memory.limit_in_bytes"),
          "memory.usage_in_bytes",
          "total_active_file ",
          "total_inactive_file ");
  private static final Version SECOND =
      new Version(
          List.of("memory.max", "memory.high"), "memory.current", "active_file ", "inactive_file ");

  private record Limit(
      Version version, RandomAccessFile most, RandomAccessFile usage, RandomAccessFile stat) {}

  private static final class Own {
    static final Container CONTAINER = new Container(SystemFiles.OWN);

    private Own() {}
  }

  private final SystemFiles files;
  private final List<Limit> limits = new ArrayList<>();
  private final List<RandomAccessFile> opened = new ArrayList<>();
  private final byte[] text = new byte[TEXT_BYTES];

  Container(SystemFiles files) {
    this.files = files;
    String[] mounts = files.text("proc/self/mountinfo").split("\n", -1);
    for (String line : files.text("proc/self/cgroup").split("\n", -1)) {
      String[] fields = line.split(":", 3);
      if (fields.length == 3 && (fields[1].isEmpty() || namesMemory(fields[1]))) {
        for (String mount : mounts) {
          if (mount.contains(" - cgroup")) {
            search(mount.split(" ", -1), fields[1].isEmpty(), fields[2]);
          }
        }
      }
    }
  }

  /** The process's, which is never closed. */
  public static Container own() {
    return Own.CONTAINER;
  }

  private static boolean namesMemory(String list) {
    return List.of(list.split(",", -1)).contains("memory");
  }

  /** Adds the limits of a group and of its ancestors, as far as a mount shows them. */
  private void search(String[] mount, boolean unified, String group) {
    // id parent device root point options ... - type source options
    int last = mount.length - 1;
    if (last < 9 || !(unified ? "cgroup2".equals(mount[last - 2]) : namesMemory(mount[last]))) {
      return;
    }
    String root = "/".equals(mount[3]) ? "" : unescaped(mount[3]);
    if (!(group.equals(root) || group.startsWith(root.concat("/"))) || group.startsWith("/..")) {
      return;
    }
    File top = new File(unescaped(mount[4]));
    for (File folder = new File(top, group.substring(root.length()));
        folder != null;
        folder = folder.equals(top) ? null : folder.getParentFile()) {
      add(folder, unified ? SECOND : FIRST);
    }
  }

  private static String unescaped(String path) {
    return path.replace("\\040", " ").replace("\\134", "\\");
  }

  private void add(File folder, Version version) {
    for (String name : version.limits) {
      if (files.number(new File(folder, name).getPath(), "") != NONE) {
        try {
          limits.add(
              new Limit(
                  version,
                  open(folder, name),
                  open(folder, version.usage),
                  open(folder, "memory.stat")));
        } catch (IOException e) {
          // A limit is of no use without the usage.
          return;
        }
      }
    }
  }

  private RandomAccessFile open(File folder, String name) throws IOException {
    opened.add(new RandomAccessFile(files.file(new File(folder, name).getPath()), "r"));
    return opened.getLast();
  }

  public boolean isLimited() {
    return !limits.isEmpty();
  }

  /**
   * How much more memory the tightest group should take, which is negative near its limit, or
   * {@link Long#MAX_VALUE}. Page cache counts as free. This reads files, so no pause may call it.
   */
  public synchronized long spareBytes() {
    long spare = NONE;
    for (int i = 0; i < limits.size(); i++) {
      spare = Math.min(spare, spareBytes(limits.get(i)));
    }
    return spare;
  }

  private long spareBytes(Limit limit) {
    long most = SystemFiles.number(text, read(limit.most), "");
    long usage = SystemFiles.number(text, read(limit.usage), "");
    if (most == NONE || usage == NONE) {
      return NONE;
    }
    int length = read(limit.stat);
    long cache = orZero(length, limit.version.active) + orZero(length, limit.version.inactive);
    return most - most / MARGIN - Math.max(usage - cache, 0);
  }

  private long orZero(int length, String key) {
    long value = SystemFiles.number(text, length, key);
    return value == NONE ? 0 : value;
  }

  /** Returns the length of the text, which is 0 once the group has been removed. */
  private int read(RandomAccessFile file) {
    try {
      file.seek(0);
      return Math.max(file.read(text), 0);
    } catch (IOException e) {
      return 0;
    }
  }

  @Override
  public void close() throws IOException {
    for (RandomAccessFile file : opened) {
      file.close();
    }
  }
}
