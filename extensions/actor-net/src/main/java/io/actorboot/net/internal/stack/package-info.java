/** Connections between nodes: finding a node, pooling links, heartbeats and relaying. */
@NullMarked
package io.actorboot.net.internal.stack;

import org.jspecify.annotations.NullMarked;
