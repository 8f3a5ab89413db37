/**
 * A model of the caches, fed by the real mark kernel. {@code RecordingLoader} loads the kernel's
 * class files with their memory accesses sent through the {@code Recorder}, which hands each to a
 * {@code CacheModel}: a {@code SetCache} for each level of a {@code CacheGeometry}, which {@code
 * HostCaches} detects. {@code ModelledMark} runs one cycle that way and gives its {@code Misses} by
 * {@code Region}, and by type. {@code MissProbe} does so for the suite.
 */
@NullMarked
package dev.gharial.lab.cache;

import org.jspecify.annotations.NullMarked;
