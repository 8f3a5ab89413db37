/**
 * The runtime's kernels beside C. {@code KernelProbe} runs one {@code Heat}, whose sides take turns
 * on the same work and are held to one answer by an {@code Agreement}, and gives a {@code
 * HeatResult}. A {@code CLibrary} is one of the sources in {@code peers}, compiled and loaded.
 */
@NullMarked
package dev.gharial.lab.kernelpeers;

import org.jspecify.annotations.NullMarked;
