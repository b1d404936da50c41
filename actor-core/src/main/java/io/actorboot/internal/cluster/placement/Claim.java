package io.actorboot.internal.cluster.placement;

import io.actorboot.internal.cluster.reconcile.LeaseValidity;
import org.jspecify.annotations.Nullable;

/**
 * The ownership of a shard by one node.
 *
 * @param token distinguishes this claim from earlier and later claims to the same shard
 * @param validity not null if the claim belongs to this node and this node can rely on it
 */
record Claim(String node, long token, @Nullable LeaseValidity validity) {}
