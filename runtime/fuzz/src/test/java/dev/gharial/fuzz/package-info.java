/**
 * Fuzzing of the three formats that Gharial parses itself. {@link dev.gharial.fuzz.Fuzzing} runs
 * Jazzer on each {@link dev.gharial.fuzz.Target}: {@code FlagsTarget}, {@code ProgramTarget} and
 * {@code RegionTarget}, which checks what it loads against {@code RegionModel}.
 */
@NullMarked
package dev.gharial.fuzz;

import org.jspecify.annotations.NullMarked;
