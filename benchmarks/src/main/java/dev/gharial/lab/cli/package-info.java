/**
 * The {@code gharial} command line: one picocli class for each command, listed in {@link
 * dev.gharial.lab.cli.Main}.
 *
 * <p>{@code Arguments} takes out the {@code +RTS ... -RTS} flags before picocli sees the rest, and
 * a command that wants them implements {@code TakesRuntimeFlags}. A command reports an error by
 * throwing; {@code Failures} turns that into one line and an exit status.
 */
@NullMarked
package dev.gharial.lab.cli;

import org.jspecify.annotations.NullMarked;
