package io.actorboot.internal.cluster;

import org.jspecify.annotations.Nullable;

/**
 * Who has a shard or a lead.
 *
 * @param token tells this holding from earlier and later ones
 * @param tenure set if it is the asker's own, and can be trusted
 */
record Claim(String node, long token, @Nullable Tenure tenure) {}
