/** Publish and subscribe on one node. The remote package extends it to other nodes. */
@NullMarked
package io.actorboot.internal.topic;

import org.jspecify.annotations.NullMarked;
