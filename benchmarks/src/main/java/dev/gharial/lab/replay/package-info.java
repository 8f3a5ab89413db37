/**
 * Turns a graph into a workload, through the runtime's public API.
 *
 * <ul>
 *   <li>{@link Replay} is the workload: it loads the graph, replaces pieces of it, and times a full
 *       collection.
 *   <li>A {@code Blueprint}, on the Java heap, has each object's {@code Form} and the edges to it.
 *   <li>A {@code Replica} is one mutator's copy of the graph in the heap under test.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.replay;

import org.jspecify.annotations.NullMarked;
