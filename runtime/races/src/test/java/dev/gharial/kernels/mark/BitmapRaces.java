package dev.gharial.kernels.mark;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.races.Cells;
import dev.gharial.races.Pool;
import java.util.Arrays;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LLL_Result;

/** Two markers write one bitmap. */
public final class BitmapRaces {
  private static final int EPOCH = MarkBitmap.FIRST_EPOCH;
  private static final Pool<Markers> BYTE = new Pool<>(() -> new Markers(MarkBitmap.BYTE));
  private static final Pool<Markers> ATOMIC = new Pool<>(() -> new Markers(MarkBitmap.ATOMIC));

  private BitmapRaces() {}

  /** Two markers with the default loop, and the objects that they mark. */
  private static final class Markers {
    private final Cells cells = Cells.inSnapshot();
    private final MarkBitmap bitmap;
    private final Marker[] markers = new Marker[2];

    /** Two objects whose marks share a word in either bitmap. */
    long child;

    long parent;

    Markers(MarkBitmap bitmap) {
      this.bitmap = bitmap;
      MarkLoop loop = MarkLoop.best();
      Arrays.setAll(
          markers, i -> loop.newMarker(loop.defaultDepth(), Enqueue.EDGE, bitmap, Cells.BLOCKS));
    }

    Markers begin() {
      child = cells.clear().leaf();
      parent = cells.pair(child, Refs.NULL);
      return this;
    }

    /** Returns how many objects the marker scanned. */
    long markParent(int number) {
      Marker marker = markers[number];
      marker.begin(EPOCH);
      marker.push(parent);
      marker.drain(Marker.DRAIN_BUDGET);
      return marker.markedObjects();
    }

    boolean areBothMarked() {
      return bitmap.get(parent) == EPOCH && bitmap.get(child) == EPOCH;
    }
  }

  /** Gives what each marker was told, and whether both marks are there. */
  @JCStressTest
  @Outcome(id = "true, true, true", expect = ACCEPTABLE, desc = "Both marks are kept")
  @Outcome(expect = FORBIDDEN, desc = "One mark undid its neighbour")
  @State
  public static class AtomicNeighbours {
    private final Markers markers = ATOMIC.take().begin();

    @Actor
    public void first(LLL_Result result) {
      result.r1 = MarkBitmap.ATOMIC.claim(markers.parent, EPOCH);
    }

    @Actor
    public void second(LLL_Result result) {
      result.r2 = MarkBitmap.ATOMIC.claim(markers.child, EPOCH);
    }

    @Arbiter
    public void afterwards(LLL_Result result) {
      result.r3 = markers.areBothMarked();
      ATOMIC.give(markers);
    }
  }

  /** Likewise for plain stores of bytes, which the JVM must not widen. */
  @JCStressTest
  @Outcome(id = "true, true, true", expect = ACCEPTABLE, desc = "Both marks are kept")
  @Outcome(expect = FORBIDDEN, desc = "One mark undid its neighbour")
  @State
  public static class ByteNeighbours {
    private final Markers markers = BYTE.take().begin();

    @Actor
    public void first(LLL_Result result) {
      result.r1 = MarkBitmap.BYTE.claim(markers.parent, EPOCH);
    }

    @Actor
    public void second(LLL_Result result) {
      result.r2 = MarkBitmap.BYTE.claim(markers.child, EPOCH);
    }

    @Arbiter
    public void afterwards(LLL_Result result) {
      result.r3 = markers.areBothMarked();
      BYTE.give(markers);
    }
  }

  /** Both reach a parent. Gives how many objects each scanned, and whether both are marked. */
  @JCStressTest
  @Outcome(id = "2, 0, true", expect = ACCEPTABLE, desc = "The first marker scanned both")
  @Outcome(id = "0, 2, true", expect = ACCEPTABLE, desc = "The second marker scanned both")
  @Outcome(expect = FORBIDDEN, desc = "An object was scanned twice, or not marked")
  @State
  public static class AtomicSameObject {
    private final Markers markers = ATOMIC.take().begin();

    @Actor
    public void first(LLL_Result result) {
      result.r1 = markers.markParent(0);
    }

    @Actor
    public void second(LLL_Result result) {
      result.r2 = markers.markParent(1);
    }

    @Arbiter
    public void afterwards(LLL_Result result) {
      result.r3 = markers.areBothMarked();
      ATOMIC.give(markers);
    }
  }

  /** Likewise with byte marks, which allow a second scan. */
  @JCStressTest
  @Outcome(id = "2, 0, true", expect = ACCEPTABLE, desc = "The first marker scanned both")
  @Outcome(id = "0, 2, true", expect = ACCEPTABLE, desc = "The second marker scanned both")
  @Outcome(
      id = {"2, 1, true", "1, 2, true"},
      expect = ACCEPTABLE_INTERESTING,
      desc = "The parent was scanned twice, which is harmless")
  @Outcome(id = "2, 2, true", expect = ACCEPTABLE_INTERESTING, desc = "So was the child")
  @Outcome(expect = FORBIDDEN, desc = "An object was not scanned, or not marked")
  @State
  public static class ByteSameObject {
    private final Markers markers = BYTE.take().begin();

    @Actor
    public void first(LLL_Result result) {
      result.r1 = markers.markParent(0);
    }

    @Actor
    public void second(LLL_Result result) {
      result.r2 = markers.markParent(1);
    }

    @Arbiter
    public void afterwards(LLL_Result result) {
      result.r3 = markers.areBothMarked();
      BYTE.give(markers);
    }
  }
}
