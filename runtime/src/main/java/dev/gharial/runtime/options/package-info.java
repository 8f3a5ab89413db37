/**
 * Runtime flags. {@code Flags} is the table, {@code Flag} knows how one is spelled and read, and
 * {@code Settings} is a parsed and checked command line. {@code ReportFlags} is the part of the
 * table that asks for reports, {@code ForeignFlags} names the flags of GHC's that set nothing here,
 * {@code EnvironmentFlags} reads {@code GHCRTS}, and {@code RuntimeInfo} is the text of {@code
 * --info}.
 */
@NullMarked
package dev.gharial.runtime.options;

import org.jspecify.annotations.NullMarked;
