/** Routes the messages of keys and roles to the node of the cluster that serves them, and moves shards. */
@NullMarked
package io.actorboot.internal.sharding;

import org.jspecify.annotations.NullMarked;
