/** The benchmark programs, written against the public API alone. {@code Workloads} lists them. */
@NullMarked
package dev.gharial.lab.workloads;

import org.jspecify.annotations.NullMarked;
