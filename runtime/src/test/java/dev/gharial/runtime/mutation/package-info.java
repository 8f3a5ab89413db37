/**
 * The program behind {@code scripts/mutate}, which shows that the tests notice a missing barrier.
 *
 * <ul>
 *   <li>{@code Mutation} is one patch, and {@code MutationList} reads them from {@code
 *       runtime/mutations}.
 *   <li>{@code Checkout} finds the sources, and only ever reads them.
 *   <li>{@code Bench} compiles into a scratch folder, and runs each {@code Trial} in a fresh JVM.
 *   <li>{@code Mutate} is the command.
 * </ul>
 */
package dev.gharial.runtime.mutation;
