package dev.gharial.runtime.verify;

import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.copying.Workspace;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.tracing.Roots;
import dev.gharial.runtime.tracing.WeakProcessor;

/** What the checker looks at. */
public record HeapParts(
    Settings settings,
    BlockAllocator blocks,
    Generations generations,
    Workspace[] workspaces,
    Roots roots,
    WeakProcessor processors) {}
