/**
 * The {@code gharial} command line: one {@code Subcommand} for each command, listed in {@link
 * dev.gharial.lab.cli.Main}.
 *
 * <p>{@code Arguments} takes out the {@code +RTS ... -RTS} flags before picocli sees the rest, and
 * a command that wants them extends {@code HeapCommand}. A command reports an error by throwing;
 * {@code Failures} turns that into one line and an exit status. {@code Names} lists what arguments
 * may be, for the help and for completion, and {@code VectorJvm} starts the JVM that {@code
 * --sweep=vector} needs.
 */
@NullMarked
package dev.gharial.lab.cli;

import org.jspecify.annotations.NullMarked;
