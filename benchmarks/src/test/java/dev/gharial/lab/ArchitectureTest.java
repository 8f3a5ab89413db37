package dev.gharial.lab;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.runtime.Statistics;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.Timer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.ThreadFactory;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The dependency rules of all three modules, checked here because this module sees them all. */
class ArchitectureTest {
  private static final String KERNELS = "dev.gharial.kernels..";
  private static final String RUNTIME = "dev.gharial.runtime..";
  private static final String PUBLIC_API = "dev.gharial.runtime";
  private static final String WORKLOADS = "dev.gharial.lab.workloads..";

  /** The last can reach the whole heap, so only the exported API and the test hook use it. */
  private static final List<String> LAYERS =
      List.of(
          "options threads tracing files",
          "blocks telemetry policy",
          "copying nonmoving",
          "mutator verify profile",
          "plan",
          "objects weak compact eventlog code inspect",
          "machine stg",
          "wiring");

  private static final JavaClasses MAIN_CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("jmh_generated"))
          .importPackages("dev.gharial");

  private static final DescribedPredicate<JavaClass> JDK_OR_JSPECIFY =
      resideInAnyPackage("java..", "javax.management..", "jdk..", "org.jspecify..");

  @Test
  void kernelsUseOnlyTheJdk() {
    assertUsesOnly(KERNELS, KERNELS);
  }

  @Test
  void runtimeUsesOnlyTheKernelsAndTheJdk() {
    assertUsesOnly(RUNTIME, RUNTIME, KERNELS);
  }

  @Test
  void workloadsUseOnlyThePublicApi() {
    assertUsesOnly(WORKLOADS, WORKLOADS, PUBLIC_API);
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("dev.gharial.(**)").should().beFreeOfCycles().check(MAIN_CLASSES);
  }

  @Test
  void eachLayerOfTheRuntimeUsesOnlyItselfAndThoseBeforeIt() {
    List<String> allowed = new ArrayList<>(List.of(KERNELS));
    for (String layer : LAYERS) {
      List<String> packages =
          Stream.of(layer.split(" ")).map(name -> PUBLIC_API + "." + name).toList();
      allowed.addAll(packages);
      packages.forEach(each -> assertUsesOnly(each, allowed.toArray(String[]::new)));
    }
    allowed.addAll(List.of(PUBLIC_API, PUBLIC_API + ".stepping"));
    classes()
        .that(resideInAPackage(RUNTIME))
        .should()
        .resideInAnyPackage(allowed.toArray(String[]::new))
        .check(MAIN_CLASSES);
  }

  @Test
  void policiesReachNoHeap() {
    String policy = PUBLIC_API + ".policy";
    classes()
        .that(resideInAPackage(policy))
        .should()
        .onlyDependOnClassesThat(
            JDK_OR_JSPECIFY
                .or(resideInAnyPackage(policy, PUBLIC_API + ".options"))
                .or(JavaClass.Predicates.equivalentTo(Geometry.class)))
        .check(MAIN_CLASSES);
  }

  @Test
  void onlyPlansOptionsAndReportsAskWhichCollectorRuns() {
    noClasses()
        .that(resideInAPackage(RUNTIME))
        .and()
        .resideOutsideOfPackages(PUBLIC_API + ".plan", PUBLIC_API + ".options")
        .and()
        .doNotBelongToAnyOf(Statistics.class)
        .should()
        .accessTargetWhere(
            describe(
                "the choice of collector",
                access ->
                    access.getTargetOwner().getPackageName().endsWith(".options")
                        && access.getName().matches("nonmoving|NONMOVING_GC|COPYING_GC")))
        .check(MAIN_CLASSES);
  }

  /** The pool itself is out of reach, so this leaves no way round the limit or the throttle. */
  @Test
  void everyBlockForAMutatorIsTakenThroughTheGate() {
    assertCallers("blocks.BlockPool", "take", "blocks.BlockAllocator");
    assertCallers("blocks.AddressSpace", "acquire", "blocks.BlockPool", "blocks.Pager");
    assertCallers("blocks.BlockAllocator", "allocate", "copying.Generations");
    assertCallers("blocks.BlockAllocator", "allocateSegments", "blocks.RegionChunks");
    assertCallers(
        "blocks.BlockAllocator",
        "allocateSegment",
        "copying.Generations",
        "copying.Nursery",
        "nonmoving.Segments");
    assertCallers("copying.Generations", "allocateLarge", "plan.Allocator", "plan.CopyingPlan");
    assertCallers("blocks.RegionChunks", "allocate", "plan.Allocator");
    assertCallers("plan.Plan", "allocateSmallInPlace", "plan.Allocator");
    assertCallers("blocks.BlockAllocator", "beginPause", "plan.Plan");
  }

  private static void assertCallers(String owner, String method, String... callers) {
    Stream<String> found =
        MAIN_CLASSES.get(PUBLIC_API + "." + owner).getMethods().stream()
            .filter(each -> each.getName().equals(method))
            .flatMap(each -> each.getAccessesToSelf().stream())
            .map(access -> access.getOriginOwner().getName())
            .filter(name -> name.startsWith(PUBLIC_API + "."))
            .map(name -> name.substring(PUBLIC_API.length() + 1))
            .distinct();
    assertThat(found).as("callers of %s.%s", owner, method).containsExactlyInAnyOrder(callers);
  }

  /** The one exception is the lab's {@code Signals}, which reflects on {@code sun.misc.Signal}. */
  @Test
  void nothingUsesJdkInternals() {
    noClasses()
        .should()
        .dependOnClassesThat(resideInAnyPackage("sun..", "jdk.internal.."))
        .check(MAIN_CLASSES);
  }

  @Test
  void kernelsStartNoThreads() {
    noClasses()
        .that(resideInAPackage(KERNELS))
        .should()
        .accessTargetWhere(describe("a thread may be started", ArchitectureTest::mayStartAThread))
        .check(MAIN_CLASSES);
  }

  private static boolean mayStartAThread(JavaAccess<?> access) {
    JavaClass owner = access.getTargetOwner();
    if (owner.isAssignableTo(Thread.class)) {
      return Set.of("<init>", "start", "startVirtualThread", "ofPlatform", "ofVirtual")
          .contains(access.getName());
    }
    return (owner.getPackageName().startsWith("java.")
            && Set.of("parallel", "parallelStream", "parallelSort").contains(access.getName()))
        || Set.of(
                Executor.class,
                Executors.class,
                ThreadFactory.class,
                ForkJoinTask.class,
                CompletableFuture.class,
                Timer.class)
            .stream()
            .anyMatch(owner::isAssignableTo);
  }

  private static void assertUsesOnly(String user, String... packages) {
    classes()
        .that(resideInAPackage(user))
        .should()
        .onlyDependOnClassesThat(JDK_OR_JSPECIFY.or(resideInAnyPackage(packages)))
        .check(MAIN_CLASSES);
  }
}
