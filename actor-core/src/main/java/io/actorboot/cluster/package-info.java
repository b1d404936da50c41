/** Nodes that act as one: who is there, what they run, their configuration and their leaders. */
@NullMarked
package io.actorboot.cluster;

import org.jspecify.annotations.NullMarked;
