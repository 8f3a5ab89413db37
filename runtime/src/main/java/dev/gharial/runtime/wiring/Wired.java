package dev.gharial.runtime.wiring;

/** What every mutator also is. A method on an exported class would have to stay for ever. */
public interface Wired {
  Storage storage();
}
