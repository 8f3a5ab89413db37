/**
 * The four workloads on plain Java objects, for the race against HotSpot's collectors. Nothing here
 * loads Gharial's runtime.
 *
 * <ul>
 *   <li>{@link JavaPeer} is the main class, and measures one run.
 *   <li>{@link PlainWorkloads} does the work, with a {@link PlainMap} for {@code kv}.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.peers;

import org.jspecify.annotations.NullMarked;
