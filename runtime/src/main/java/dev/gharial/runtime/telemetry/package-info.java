/**
 * What a heap has done. The collectors tell its {@code Observers} of each collection, each {@code
 * Span} of a cycle and each {@code Pause}. {@code Counters} keeps the totals, {@code Figures}
 * derives GHC's statistics from them, and {@code Summary} and {@code CollectionLines} lay those
 * out. {@code FlightEvents} feeds the JVM's recorder. {@code ReportPaths} names the files that
 * reports go to, and {@code ReportFile} writes them.
 */
@NullMarked
package dev.gharial.runtime.telemetry;

import org.jspecify.annotations.NullMarked;
