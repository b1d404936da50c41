package io.actorboot.spi.inspect;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The children of a pool or a keyed actor on this node.
 *
 * @param count how many there are
 * @param busy how many of them have messages or are in a callback
 * @param restarts how often one of them has been restarted
 * @param component the name under which they are counted, once one of them has run
 * @param busiest the busy children with the deepest mailboxes and then the longest callbacks, up to five
 */
public record ChildSummary(
        int count, int busy, long restarts, @Nullable String component, List<ProcessInfo> busiest) {}
