/** What a heap has done: its {@code Counters}, and each {@code Pause} as it ends. */
@NullMarked
package dev.gharial.runtime.telemetry;

import org.jspecify.annotations.NullMarked;
