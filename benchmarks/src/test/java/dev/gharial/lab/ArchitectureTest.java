package dev.gharial.lab;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Set;
import java.util.Timer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.ThreadFactory;
import org.junit.jupiter.api.Test;

/** The dependency rules of all three modules, checked here because this module sees them all. */
class ArchitectureTest {
  private static final String KERNELS = "dev.gharial.kernels..";
  private static final String RUNTIME = "dev.gharial.runtime..";
  private static final String PUBLIC_API = "dev.gharial.runtime";
  private static final String WORKLOADS = "dev.gharial.lab.workloads..";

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
