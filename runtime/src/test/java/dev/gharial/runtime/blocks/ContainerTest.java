package dev.gharial.runtime.blocks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.memory.SystemFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ContainerTest {
  @TempDir Path root;

  private void write(String name, String text) throws IOException {
    Path file = root.resolve(name);
    Files.createDirectories(file.getParent());
    Files.writeString(file, text + "\n");
  }

  private Container open() {
    return new Container(new SystemFiles(root.toFile()));
  }

  @Test
  void tightestAncestorCountsAndPageCacheIsFree() throws IOException {
    write("proc/self/cgroup", "0::/pod/app");
    write("proc/self/mountinfo", "3 2 0:9 / /c\\040g rw shared:4 - cgroup2 cgroup2 rw");
    write("c g/pod/app/memory.max", "max");
    write("c g/pod/app/memory.high", "3200");
    write("c g/pod/app/memory.current", "1000");
    write("c g/pod/app/memory.stat", "anon 1000");
    write("c g/pod/memory.max", "1600");
    write("c g/pod/memory.current", "1400");
    write("c g/pod/memory.stat", "file 900\ninactive_file 300\nactive_file 100");
    try (Container container = open()) {
      assertThat(container.spareBytes()).isEqualTo(500);
      write("c g/pod/memory.current", "2000");
      assertThat(container.spareBytes()).isEqualTo(-100);
      write("c g/pod/memory.max", "max");
      assertThat(container.spareBytes()).isEqualTo(2000);
    }
  }

  @Test
  void firstVersionIsFoundUnderAMountOfTheGroupItself() throws IOException {
    write("proc/self/cgroup", "5:cpu:/other\n4:memory:/box/1\n0::/");
    write("proc/self/mountinfo", "3 2 0:9 /box/1 /memory rw - cgroup cgroup rw,memory");
    write("memory/memory.limit_in_bytes", "1600");
    write("memory/memory.usage_in_bytes", "1000");
    write("memory/memory.stat", "inactive_file 1\ntotal_inactive_file 200\ntotal_active_file 0");
    try (Container container = open()) {
      assertThat(container.spareBytes()).isEqualTo(700);
    }
    write("memory/memory.limit_in_bytes", "9223372036854771712");
    try (Container container = open()) {
      assertThat(container.isLimited()).isFalse();
    }
  }

  @Test
  void missingFilesAreNoLimit() throws IOException {
    try (Container container = open()) {
      assertThat(container.spareBytes()).isEqualTo(Long.MAX_VALUE);
    }
  }
}
