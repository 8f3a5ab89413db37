package dev.gharial.runtime.tracing;

/**
 * A heap's collectors, as a {@link WeakProcessor} sees them.
 *
 * @param marking is used only between a snapshot and the end of its cycle
 */
public record Tracers(int oldestLevel, Tracing copying, Tracing marking, Relocations relocations) {}
