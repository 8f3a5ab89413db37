/**
 * Runs a workload on a heap and measures it. {@link dev.gharial.lab.run.RunResult} is the stored
 * result of one run.
 */
@NullMarked
package dev.gharial.lab.run;

import org.jspecify.annotations.NullMarked;
