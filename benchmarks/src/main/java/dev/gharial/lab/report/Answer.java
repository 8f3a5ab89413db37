package dev.gharial.lab.report;

import org.jspecify.annotations.Nullable;

/**
 * One of the questions that a report opens with.
 *
 * @param sentence the answer, with its intervals, or why there is none
 * @param chart null if nothing was measured
 */
public record Answer(String question, String sentence, @Nullable Experiment chart) {}
