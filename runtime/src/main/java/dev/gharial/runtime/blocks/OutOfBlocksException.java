package dev.gharial.runtime.blocks;

/** The process's reservation has no run of megablocks long enough. */
public final class OutOfBlocksException extends RuntimeException {
  private static final long serialVersionUID = 1;

  OutOfBlocksException(long bytes) {
    super("the process's address range has no room for " + bytes + " more bytes");
  }
}
