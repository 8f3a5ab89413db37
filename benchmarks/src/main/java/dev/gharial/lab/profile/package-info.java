/**
 * What is behind {@code gharial profile}.
 *
 * <ul>
 *   <li>{@code Profile} hands a {@code ProfileJob} to fresh JVMs through {@code ProfileJvms}, and
 *       writes the page.
 *   <li>In one, {@code Sampling} runs a {@code ProfiledKernel} under {@code FlameGraph} and {@code
 *       HardwareCounters}, and then through the cache model. In others, {@code Curves} times the
 *       mark loops beside {@code RandomLoads}.
 *   <li>{@code SampleSections}, {@code ModelSection} and {@code CurveCharts} turn the results into
 *       charts and a sentence.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.profile;

import org.jspecify.annotations.NullMarked;
