/** The event loop that the parts of the cluster run on, the node's lease, and the keys in the store. */
@NullMarked
package io.actorboot.internal.cluster.reconcile;

import org.jspecify.annotations.NullMarked;
