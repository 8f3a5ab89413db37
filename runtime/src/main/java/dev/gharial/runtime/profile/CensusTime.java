package dev.gharial.runtime.profile;

/**
 * When a census began.
 *
 * @param seconds on the profile's clock, which stands still during collections
 * @param nanos as {@link System#nanoTime}
 */
public record CensusTime(double seconds, long nanos) {}
