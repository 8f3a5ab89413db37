/**
 * The studies that measure one mechanism at a time.
 *
 * <ul>
 *   <li>{@link MarkStudy} and {@link GraphStudy}: the mark loops.
 *   <li>{@link BitmapStudy}: the two bitmaps, on a {@link BitmapQuestion}.
 *   <li>{@link SpecialStudy}: special objects, drawn by {@link SpecialCharts}.
 *   <li>{@link LayoutStudy}: the sizes of objects, from a {@link LayoutProbe}.
 *   <li>{@link JmhStudy}: every JMH benchmark, as a {@link JmhScore}.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.suite.parts;

import org.jspecify.annotations.NullMarked;
