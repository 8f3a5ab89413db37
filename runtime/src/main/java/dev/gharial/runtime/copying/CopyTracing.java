package dev.gharial.runtime.copying;

import dev.gharial.kernels.evacuate.Evacuator;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.tracing.Tracing;

/** A copying collection as its weak processors see it, once the parallel part is over. */
final class CopyTracing implements Tracing {
  private final Evacuator evacuator;

  CopyTracing(Evacuator evacuator) {
    this.evacuator = evacuator;
  }

  @Override
  public boolean isReached(long ref) {
    long identity = identity(ref);
    return Spaces.of(identity) >= 0
        || SnapshotCursors.isStatic(identity)
        || (Memory.load(identity) & Header.FORWARDED) != 0;
  }

  @Override
  public long locate(long ref) {
    long header = Spaces.of(ref) < 0 ? Memory.load(Refs.address(ref)) : 0;
    return (header & Header.FORWARDED) != 0 ? header - Header.FORWARDED + Refs.tag(ref) : ref;
  }

  @Override
  public long keep(long ref) {
    return evacuator.keep(ref);
  }

  @Override
  public long identity(long ref) {
    if ((Spaces.of(ref) & Spaces.IMMOVABLE) == 0 || SnapshotCursors.isStatic(ref)) {
      return Refs.address(ref);
    }
    long region = SnapshotCursors.regionOf(ref);
    return region != 0 ? region : Geometry.blockOf(ref);
  }

  @Override
  public void watch(long identity) {
    Header.storeFlags(identity, Memory.load(identity) | Header.WATCHED);
  }

  /** Nothing to do: reaching an object clears the flag, and an unreached one is freed. */
  @Override
  public void unwatch(long identity) {}

  @Override
  public long pollReached() {
    return evacuator.pollWatched();
  }
}
