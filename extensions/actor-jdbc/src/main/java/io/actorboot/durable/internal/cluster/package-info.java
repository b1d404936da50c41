/** The cluster's store on PostgreSQL. */
@NullMarked
package io.actorboot.durable.internal.cluster;

import org.jspecify.annotations.NullMarked;
