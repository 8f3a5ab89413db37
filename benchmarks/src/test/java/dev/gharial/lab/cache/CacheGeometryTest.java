package dev.gharial.lab.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.gharial.lab.cache.CacheGeometry.Dimensions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CacheGeometryTest {
  private final Map<String, String> files = new HashMap<>();

  private CacheGeometry detected() {
    return HostCaches.read(path -> files.getOrDefault(path, ""));
  }

  private void sysfs(int index, String figures) {
    List<String> names =
        List.of("level", "type", "size", "ways_of_associativity", "coherency_line_size");
    for (int i = 0; i < names.size(); i++) {
      files.put(
          "/sys/devices/system/cpu/cpu0/cache/index" + index + "/" + names.get(i),
          figures.split(" ", -1)[i] + "\n");
    }
  }

  @Test
  void dataCachesComeFromTheSystemAndTheRestIsAssumed() {
    sysfs(0, "1 Data 48K 12 64");
    sysfs(1, "1 Instruction 32K 8 64");
    sysfs(2, "3 Unified 30720K 20 64");
    assertThat(detected().levels())
        .startsWith(
            new Dimensions(64, 12, 64, "sysfs"),
            new Dimensions(1024, 16, 64, "assumed"),
            new Dimensions(24576, 20, 64, "sysfs"));
  }

  @ParameterizedTest
  @CsvSource({"4K 8 64", "4194304K 8 64", "512K 0 64", "512K 8 48", "512K 7 64", "lots 8 64"})
  void anImplausibleCacheIsReplacedWithANote(String figures) {
    sysfs(0, "2 Unified " + figures);
    assertThat(detected().of(CacheLevel.L2).bytes()).isEqualTo(1 << 20);
    assertThat(detected().of(CacheLevel.L2).source()).contains("assumed", "not plausible");
  }

  @ParameterizedTest
  @CsvSource({
    "AuthenticAMD, 23, 2560, 1536, less 1024",
    "AuthenticAMD, 23, 3072, 2048, less 1024",
    "AuthenticAMD, 25, 2560, 2048, less 512",
    "AuthenticAMD, 25, 3584, 3072, less 512",
    "AuthenticAMD, 26, 192, 4096, '192 times 32, less 2048'",
    "AuthenticAMD, 26, 6144, 4096, '6144, less 2048'",
    "AuthenticAMD, 26, 1024, 1536, 'assumed, since'",
    "AuthenticAMD, 25, 1024, 1536, 'assumed, since'",
    "AuthenticAMD, 27, 192, 1536, 'assumed, since'",
    "GenuineIntel, 26, 192, 1536, 'assumed, since'"
  })
  void theDataTlbIsToldFromTheSumThatLinuxGives(
      String vendor, int family, int given, int entries, String note) {
    files.put(
        "/proc/cpuinfo",
        "vendor_id\t: %s\ncpu family\t: %d\nTLB size\t: %d 4K pages\n"
            .formatted(vendor, family, given));
    assertThat(detected().of(CacheLevel.SMALL_PAGE_TLB).lines()).isEqualTo(entries);
    assertThat(detected().of(CacheLevel.HUGE_PAGE_TLB).source()).contains(note);
  }

  @Test
  void pageSizesComeFromTheSystemIfTheyArePlausible() {
    String huge = "/sys/kernel/mm/transparent_hugepage/hpage_pmd_size";
    files.put("/proc/self/smaps", "Size: 128 kB\nKernelPageSize:       64 kB\n");
    files.put(huge, "536870912\n");
    assertThat(detected().label(CacheLevel.SMALL_PAGE_TLB)).isEqualTo("TLB, 64 KiB pages");
    assertThat(detected().label(CacheLevel.HUGE_PAGE_TLB)).isEqualTo("TLB, 512 MiB pages");
    files.put(huge, "12345\n");
    assertThat(detected().label(CacheLevel.HUGE_PAGE_TLB)).isEqualTo("TLB, 2 MiB pages");
  }

  @Test
  void settingsReplaceOnlyWhatTheyName() {
    assertThat(detected().with(CacheGeometry.EXAMPLE).levels())
        .containsExactly(
            new Dimensions(64, 12, 64, "--cache"),
            new Dimensions(1024, 16, 64, "--cache"),
            new Dimensions(32768, 16, 64, "--cache"),
            new Dimensions(256, 16, 4096, "--cache"),
            new Dimensions(256, 16, 2 << 20, "--cache"));
    CacheGeometry changed = detected().with("l2=2M,line=128");
    assertThat(changed.text()).isEqualTo("L1 32 KiB, L2 2 MiB, L3 32 MiB, TLB 1536 entries");
    assertThat(changed.of(CacheLevel.L1).sets()).isEqualTo(32);
    assertThat(changed.of(CacheLevel.SMALL_PAGE_TLB).source()).doesNotContain("--cache");
  }

  @ParameterizedTest
  @CsvSource({
    "'', cannot read ''",
    "L1=big, cannot read 'L1=big'",
    "'L1=32k,L1=64k', given twice",
    "L1=0, positive multiple",
    "L1=50k:12, multiple of 768",
    "L2=1m:0, from 1 to 256 ways",
    "L3=999999999g, at most",
    "line=48, power of two",
    "line=64:2, has no ways",
    "TLB=100:16, multiple of 16"
  })
  void aBadSettingIsRefusedWithItsCause(String settings, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> detected().with(settings))
        .withMessageContaining(cause);
  }
}
