package dev.gharial.runtime.verify;

import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.GroupList;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.copying.Roots;
import dev.gharial.runtime.copying.Workspace;
import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.tracing.Participant;
import java.util.List;

/** What the checker looks at. */
public record HeapParts(
    Settings settings,
    BlockAllocator blocks,
    Generations generations,
    Workspace[] workspaces,
    NonmovingCollector old,
    List<GroupList> staticSegments,
    Roots roots,
    Participant participants) {}
