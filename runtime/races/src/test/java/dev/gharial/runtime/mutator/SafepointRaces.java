package dev.gharial.runtime.mutator;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.gharial.races.Pool;
import dev.gharial.runtime.telemetry.Pause;
import dev.gharial.runtime.wiring.Storage;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LLL_Result;
import org.openjdk.jcstress.infra.results.LL_Result;
import org.openjdk.jcstress.infra.results.L_Result;

/** Mutators and the collector agree on stops and on flushes. A missed wake-up is a time-out. */
public final class SafepointRaces {
  private SafepointRaces() {}

  private static World worldWith(World.Work work) {
    World world = new World();
    world.open(work, () -> true);
    return world;
  }

  /** Gives how far a second mutator had got when the first one's pause ran. */
  @JCStressTest
  @Outcome(id = "outside", expect = ACCEPTABLE, desc = "The pause came before it entered")
  @Outcome(id = "polling", expect = ACCEPTABLE, desc = "The pause waited for its safepoint")
  @Outcome(id = "leaving", expect = ACCEPTABLE, desc = "The pause came as it left, or after")
  @Outcome(expect = FORBIDDEN, desc = "The pause ran beside a running mutator, or never")
  @State
  public static class StopAgainstMutator {
    private final World world = worldWith(this::pause);
    private volatile String progress = "outside";
    private String seen = "never";

    private Pause pause(int requests) {
      seen = progress;
      return Pause.MINOR;
    }

    @Actor
    public void stopper() {
      world.enter();
      world.stop(World.COLLECT);
      world.leave();
    }

    @Actor
    public void mutator() {
      world.enter();
      progress = "running";
      if (world.needsAttention()) {
        progress = "polling";
        world.stop(0);
        progress = "running";
      }
      progress = "leaving";
      world.leave();
    }

    @Arbiter
    public void afterwards(L_Result result) {
      result.r1 = seen;
    }
  }

  /** Two mutators ask for different work. Gives what each saw on going on, and the pauses. */
  @JCStressTest
  @Outcome(id = "reports, reports, 2", expect = ACCEPTABLE, desc = "Each had a pause of its own")
  @Outcome(
      id = {"reports, joined, 1", "joined, reports, 1"},
      expect = ACCEPTABLE,
      desc = "One pause served both, and one of them reports it")
  @Outcome(expect = FORBIDDEN, desc = "A request was lost, or a pause is not reported once")
  @State
  public static class TwoRequests {
    private final World world = worldWith(this::pause);
    private int served;
    private int pauses;

    private Pause pause(int requests) {
      served |= requests;
      pauses++;
      return Pause.MINOR;
    }

    private String ask(int request) {
      world.enter();
      boolean began = world.stop(request) != null;
      boolean wasServed = (served & request) != 0;
      world.leave();
      return !wasServed ? "unserved" : began ? "reports" : "joined";
    }

    @Actor
    public void first(LLL_Result result) {
      result.r1 = ask(World.COLLECT);
    }

    @Actor
    public void second(LLL_Result result) {
      result.r2 = ask(World.ACT);
    }

    @Arbiter
    public void afterwards(LLL_Result result) {
      result.r3 = pauses;
    }
  }

  /**
   * The collector asks for its final synchronisation as the last mutator leaves. Gives how often
   * each thread ran it, and whether a request is left.
   */
  @JCStressTest
  @Outcome(id = "1, 0, false", expect = ACCEPTABLE, desc = "The mutator had left")
  @Outcome(id = "0, 1, false", expect = ACCEPTABLE, desc = "The mutator ran it on its way out")
  @Outcome(expect = FORBIDDEN, desc = "It ran twice, or the cycle waits for ever")
  @State
  public static class SuggestionAgainstLeaving {
    private final World world = worldWith(this::pause);
    private final Queue<Thread> servers = new ConcurrentLinkedQueue<>();

    public SuggestionAgainstLeaving() {
      world.enter();
    }

    private Pause pause(int requests) {
      servers.add(Thread.currentThread());
      return Pause.MINOR;
    }

    private long servedHere() {
      return servers.stream().filter(Thread.currentThread()::equals).count();
    }

    @Actor
    public void collector(LLL_Result result) {
      world.suggest(World.SYNC);
      result.r1 = servedHere();
    }

    @Actor
    public void mutator(LLL_Result result) {
      world.leave();
      result.r2 = servedHere();
    }

    @Arbiter
    public void afterwards(LLL_Result result) {
      result.r3 = world.needsAttention();
    }
  }

  /**
   * The collector asks for a flush as a mutator steps out, and each then reads what the other
   * wrote. Gives whether the collector goes on at once, and whether the mutator answered, which
   * wakes it.
   */
  @JCStressTest
  @Outcome(id = "true, false", expect = ACCEPTABLE, desc = "The mutator had stepped out")
  @Outcome(id = "false, true", expect = ACCEPTABLE, desc = "The collector sleeps, and is woken")
  @Outcome(id = "true, true", expect = ACCEPTABLE, desc = "The answer came before it looked")
  @Outcome(expect = FORBIDDEN, desc = "The collector sleeps, and nothing will wake it")
  @State
  public static class FlushAgainstSteppingOut {
    private static final Pool<Storage> POOL = new Pool<>(MutatorParts::unopened);

    private final Storage storage = POOL.take();
    private final Capability capability = storage.capabilities[0];

    public FlushAgainstSteppingOut() {
      capability.flushWanted = false;
      storage.safepoints.resume(capability);
    }

    @Actor
    public void collector(LL_Result result) {
      storage.safepoints.requestFlush();
      result.r1 = storage.safepoints.isFlushed();
    }

    @Actor
    public void mutator() {
      storage.safepoints.suspend(capability);
    }

    @Arbiter
    public void afterwards(LL_Result result) {
      result.r2 = !capability.flushWanted;
      POOL.give(storage);
    }
  }
}
