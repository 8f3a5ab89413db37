/**
 * GHC's binary event log.
 *
 * <p>{@code EventLog} is one heap's log, and {@code Capsets} begins and ends it. {@code
 * CollectorEvents} and {@code CapabilityEvents} turn what the collectors (with their {@code
 * SegmentCensus}) and the lazy machine do into events, whose numbers and sizes are in {@code
 * EventType}. {@code ProfileEvents} does the same for the samples of a heap profile. Each
 * capability writes into its own {@code Lane}, and {@code BlockWriter} takes the lanes' blocks to
 * the file.
 */
@NullMarked
package dev.gharial.runtime.eventlog;

import org.jspecify.annotations.NullMarked;
