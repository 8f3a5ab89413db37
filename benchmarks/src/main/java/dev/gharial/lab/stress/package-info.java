/**
 * {@code gharial stress}. A seed gives a {@code Trial}: a {@code Mode}, {@code RandomFlags} and a
 * program. {@code Performance} runs a program of the model's operations, and {@code LazyRun} the
 * one in {@code stress.stg}. The package {@code tight} has that mode. {@code Stress} runs trials
 * until one fails, which {@code Shrinker} then cuts down.
 */
@NullMarked
package dev.gharial.lab.stress;

import org.jspecify.annotations.NullMarked;
