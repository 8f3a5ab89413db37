/**
 * The lab's files. {@link dev.gharial.lab.io.AtomicFiles} replaces a file whole or not at all, and
 * {@link dev.gharial.lab.io.JsonFiles} stores records with it, and checks each against its {@code
 * JsonShape} as it is read. Every failure is an {@link java.io.UncheckedIOException} whose one-line
 * message names the file and the cause.
 */
@NullMarked
package dev.gharial.lab.io;

import org.jspecify.annotations.NullMarked;
