/**
 * The stress mode that fills a small heap. {@code TightRun} takes a {@code Tenant} for each mutator
 * through the phases. A tenant builds and drops {@code Holding}s of each {@code Kind}, which know
 * their own contents. Through its {@code Account} they enter every object in the {@code Ledger}, at
 * what the {@code Allowance} says that it counts.
 */
@NullMarked
package dev.gharial.lab.stress.tight;

import org.jspecify.annotations.NullMarked;
