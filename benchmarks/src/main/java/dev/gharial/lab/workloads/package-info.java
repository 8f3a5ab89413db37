/**
 * The benchmark programs, written against the public API alone. {@code Workloads} lists them. Users
 * write their own against {@code UserWorkload}, and {@code ClassWorkload} loads those.
 */
@NullMarked
package dev.gharial.lab.workloads;

import org.jspecify.annotations.NullMarked;
