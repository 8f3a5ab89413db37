package dev.gharial.runtime.threads;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class DaemonTest {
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
