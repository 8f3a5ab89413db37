package dev.gharial.runtime.inspect;

import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.RootSet;
import dev.gharial.runtime.objects.HandleTable;
import dev.gharial.runtime.objects.StaticArea;
import dev.gharial.runtime.weak.WeakTable;

/**
 * A heap's tables, as one mutator sees them.
 *
 * @param asker that mutator's capability
 */
public record HeapView(
    RootSet roots,
    StaticArea statics,
    WeakTable weaks,
    HandleTable stablePointers,
    Capability asker) {}
