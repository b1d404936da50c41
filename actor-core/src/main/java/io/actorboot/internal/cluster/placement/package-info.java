/** Decides which node runs each shard and singleton, and moves them between nodes. */
@NullMarked
package io.actorboot.internal.cluster.placement;

import org.jspecify.annotations.NullMarked;
