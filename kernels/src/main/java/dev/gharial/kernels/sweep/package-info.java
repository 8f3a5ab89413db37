/** The bitmap sweep, in the variants that are listed in {@code Sweep}. No object is touched. */
@NullMarked
package dev.gharial.kernels.sweep;

import org.jspecify.annotations.NullMarked;
