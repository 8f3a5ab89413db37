/**
 * Heap profiles. The collectors tell the {@code Profiler} what they reach, move and free, and each
 * mutator tells its {@code Recorder} what it makes and uses. A {@code Breakdown} sorts that into
 * bands, by {@code ClosureTypes}, {@code Charges} or {@code Biographies}, and keeps what it knows
 * of each object in a {@code SideTable}. {@code HpFile} writes the samples, and a {@code
 * SampleSink} may have them too.
 */
@NullMarked
package dev.gharial.runtime.profile;

import org.jspecify.annotations.NullMarked;
