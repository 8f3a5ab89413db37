/** The bitmap sweep, in the three forms of {@code Sweep}. No object is touched. */
@NullMarked
package dev.gharial.kernels.sweep;

import org.jspecify.annotations.NullMarked;
