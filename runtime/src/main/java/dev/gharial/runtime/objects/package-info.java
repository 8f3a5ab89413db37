/**
 * Operations on particular kinds of object: {@code Allocation} makes them, {@code ArrayAccess} and
 * {@code BytesAccess} read and write arrays, and {@code HandleTable} holds long-lived roots.
 */
@NullMarked
package dev.gharial.runtime.objects;

import org.jspecify.annotations.NullMarked;
