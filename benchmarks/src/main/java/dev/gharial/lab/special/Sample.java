package dev.gharial.lab.special;

/**
 * One measurement. The {@link Probe} says what the size counts, and gives the unit of the value.
 *
 * @param series which of the probe's alternatives was measured
 */
public record Sample(String series, int size, double value) {}
