/** Leader elections, through the store or among fixed voters. */
@NullMarked
package io.actorboot.internal.cluster.election;

import org.jspecify.annotations.NullMarked;
