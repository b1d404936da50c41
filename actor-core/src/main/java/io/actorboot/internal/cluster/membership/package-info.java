/** The nodes of the cluster, their applications, and the events that report changes to them. */
@NullMarked
package io.actorboot.internal.cluster.membership;

import org.jspecify.annotations.NullMarked;
