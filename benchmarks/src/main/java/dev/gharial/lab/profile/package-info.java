/**
 * What is behind {@code gharial profile}. A {@code Profile} runs the steps of a {@code ProfileJob}.
 * In the first, {@code Sampling} runs a {@code ProfiledKernel} for a {@code FlameGraph}, the
 * hardware's counts and the cache model, which {@code SampleSections} and {@code ModelSection}
 * draw. The others are the JMH forks of {@code Curves}.
 */
@NullMarked
package dev.gharial.lab.profile;

import org.jspecify.annotations.NullMarked;
