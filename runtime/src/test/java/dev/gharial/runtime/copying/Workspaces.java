package dev.gharial.runtime.copying;

/** Lets tests in other packages see what a copying worker has done. */
public final class Workspaces {
  private Workspaces() {}

  /** Whether the workspace has a to-space chunk of this level, which only copying gives it. */
  public static boolean hasCopiedInto(Workspace workspace, int level) {
    return workspace.evacuator.allocator(level).cursor() != 0;
  }
}
