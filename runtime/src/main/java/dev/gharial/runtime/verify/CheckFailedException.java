package dev.gharial.runtime.verify;

/** The heap breaks one of its invariants. */
public final class CheckFailedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public CheckFailedException(String what, long address) {
    super(what + " at 0x" + Long.toHexString(address));
  }
}
