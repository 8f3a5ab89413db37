package dev.gharial.runtime.objects;

import dev.gharial.runtime.profile.Profiler;
import dev.gharial.runtime.profile.Recorder;
import dev.gharial.runtime.storage.Capability;
import dev.gharial.runtime.storage.Storage;

/** Tells the profiler of each object. Without a profile this class is not even loaded. */
final class ProfiledAllocation extends Allocation {
  private final Profiler profiler;
  private final Recorder recorder;

  private ProfiledAllocation(Storage storage, Capability capability, Profiler profiler) {
    super(storage, capability);
    this.profiler = profiler;
    recorder = profiler.recorder();
  }

  static Allocation create(Storage storage, Capability capability, Profiler profiler) {
    return new ProfiledAllocation(storage, capability, profiler);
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
