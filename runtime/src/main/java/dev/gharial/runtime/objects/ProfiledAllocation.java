package dev.gharial.runtime.objects;

import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.plan.Allocator;
import dev.gharial.runtime.profile.Profiler;
import dev.gharial.runtime.profile.Recorder;

/** Tells the profiler of each object. Without a profile this class is not even loaded. */
final class ProfiledAllocation extends Allocation {
  private final Profiler profiler;
  private final Recorder recorder;

  private ProfiledAllocation(Allocator allocator, Capability capability, Profiler profiler) {
    super(allocator, capability);
    this.profiler = profiler;
    recorder = profiler.recorder();
  }

  static Allocation create(Allocator allocator, Capability capability, Profiler profiler) {
    return new ProfiledAllocation(allocator, capability, profiler);
  }

  @Override
  public long raw(long bytes) {
    long object = super.raw(bytes);
    recorder.born(object);
    return object;
  }

  /** A profile follows an object from the nursery. */
  @Override
  boolean pretenures(long bytes) {
    return false;
  }

  @Override
  long rawPinned(long bytes) {
    long object = super.rawPinned(bytes);
    recorder.born(object);
    profiler.pinned(object, bytes);
    return object;
  }
}
