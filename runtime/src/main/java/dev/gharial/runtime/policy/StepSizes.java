package dev.gharial.runtime.policy;

/** How much of a cycle is done at a time. */
public interface StepSizes {
  /** How many entries a concurrent step may mark. */
  int stepEntries();

  /** How many objects and slots a step of compaction may touch. */
  long compactionUnits();

  /** How long a mutator waits at a time for the collector or the pager. */
  long waitNanos();
}
