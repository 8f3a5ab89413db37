/**
 * The embedding API. Open a {@link Heap}, declare {@link Shape}s, and work through a {@link
 * Mutator}.
 *
 * <ul>
 *   <li>{@link HeapOptions} holds the runtime flags.
 *   <li>A mutator leads to the rarer operations: {@link WeakPointers}, {@link StableReferences},
 *       {@link StaticObjects}, {@link CompactRegions}, {@link ForeignMemory}, {@link CostCentres}
 *       and the {@link Inspector}.
 *   <li>{@link Statistics} and a {@link PauseListener} say what the collector has done.
 *   <li>An {@link StgProgram} is a lazy program, which takes a whole heap to run on.
 * </ul>
 *
 * <p>Neither JSpecify nor {@code jdk.jfr} is needed at run time. On the module path, {@code javac}
 * without {@code --release} warns that the kernels can use an incubating module.
 */
@NullMarked
package dev.gharial.runtime;

import org.jspecify.annotations.NullMarked;
