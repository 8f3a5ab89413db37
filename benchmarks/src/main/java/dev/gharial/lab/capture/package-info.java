/**
 * Saves the heap of a GHC program. {@code Capture} runs the program with the {@code Hook}, a C file
 * that writes the live objects after a major collection, and {@code HeapFile} streams them back.
 * Both work in a {@code Scratch} folder.
 */
@NullMarked
package dev.gharial.lab.capture;

import org.jspecify.annotations.NullMarked;
