/**
 * Operations on particular kinds of object: {@code Allocation} makes them, {@code ArrayAccess} and
 * {@code BytesAccess} read and write arrays, {@code HandleTable} holds handles and stable pointers,
 * and {@code StaticArea} holds static objects and CAFs. Weak pointers and stable names are in
 * {@code weak}, and compact regions in {@code compact}.
 */
@NullMarked
package dev.gharial.runtime.objects;

import org.jspecify.annotations.NullMarked;
