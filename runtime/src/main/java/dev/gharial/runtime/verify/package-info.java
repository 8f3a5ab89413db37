/**
 * The heap checker behind {@code -DS}. {@code BlockCheck} accounts for every block, {@code
 * ObjectCheck} walks the objects with none of the collectors' loops, and {@code HeapChecker} runs
 * both and checks the snapshot invariant. It uses the Java heap freely.
 */
@NullMarked
package dev.gharial.runtime.verify;

import org.jspecify.annotations.NullMarked;
