package dev.gharial.lab.model;

/** The heap has done something that its model does not allow. */
public final class MismatchException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public MismatchException(String message) {
    super(message);
  }

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new MismatchException(otherwise);
    }
  }

  /** Returns the message with which the heap refuses an action. */
  static String refusal(Runnable action, String otherwise) {
    try {
      action.run();
    } catch (IllegalArgumentException e) {
      return String.valueOf(e.getMessage());
    }
    throw new MismatchException(otherwise);
  }
}
