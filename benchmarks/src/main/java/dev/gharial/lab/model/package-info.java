/**
 * A plain Java model of a heap, and random operations that act on both. A {@code ModelledHeap} has
 * an {@code Actor} for each mutator, which performs each {@code Operation} on a {@code Twin}: an
 * object with its model. {@code Comparison} finds an object that was lost or changed, and {@code
 * Reclamation} one that was kept too long.
 */
@NullMarked
package dev.gharial.lab.model;

import org.jspecify.annotations.NullMarked;
