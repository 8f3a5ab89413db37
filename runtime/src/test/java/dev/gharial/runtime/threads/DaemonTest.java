package dev.gharial.runtime.threads;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

class DaemonTest {
  /** A step that sleeps looks like one that is kept from its processor. */
  @Test
  @EnabledOnOs(OS.LINUX)
  void starvedThreadHandsItsStepsToAnother() throws InterruptedException {
    Set<Thread> seen = ConcurrentHashMap.newKeySet();
    CountDownLatch both = new CountDownLatch(2);
    List<Throwable> failures = new ArrayList<>();
    BooleanSupplier step =
        () -> {
          if (seen.add(Thread.currentThread())) {
            both.countDown();
          }
          LockSupport.parkNanos(20_000_000);
          return true;
        };
    try (Daemon daemon = new Daemon("test", step, failures::add)) {
      daemon.start(true);
      both.await();
    }
    assertThat(seen).hasSize(2).noneMatch(Thread::isAlive);
    assertThat(failures).isEmpty();
  }

  @Test
  void wakingAndClosingReachAThreadWhoseStepHasUsedUpThePermit() throws InterruptedException {
    Semaphore steps = new Semaphore(0);
    List<Throwable> failures = new ArrayList<>();
    Daemon daemon =
        new Daemon(
            "test",
            () -> {
              steps.release();
              LockSupport.park();
              return false;
            },
            failures::add);
    daemon.start();

    steps.acquire();
    daemon.wake();
    steps.acquire();
    daemon.close();

    assertThat(failures).isEmpty();
  }
}
