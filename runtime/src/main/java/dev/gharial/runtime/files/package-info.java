/**
 * Replacing a file so that a reader sees the old contents or the new. {@link
 * dev.gharial.runtime.files.Draft} writes beside it and renames, {@link
 * dev.gharial.runtime.files.Permissions} carries over who may use it, and {@code DraftNames} names
 * drafts and removes those that a killed process left.
 */
@NullMarked
package dev.gharial.runtime.files;

import org.jspecify.annotations.NullMarked;
