/**
 * The child processes in which the lab measures, and the machine that they run on.
 *
 * <ul>
 *   <li>{@link ChildProcess} runs one to its end or its time-out, and {@link ChildJvm} makes it a
 *       JVM. A failure is a {@link StepFailedException}.
 *   <li>{@link Cleanup} and {@link FileTrees} leave no process or folder behind.
 *   <li>{@link Host} describes the machine, and {@link MachinePaths} keeps its folders out of
 *       results.
 *   <li>{@link ProcessUsage} says what this process has used.
 *   <li>{@link Signals} lets a command finish its work when it is told to stop.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.process;

import org.jspecify.annotations.NullMarked;
