/** A node's network: its routes, its sessions with other nodes, and what those may ask of it. */
@NullMarked
package io.actorboot.internal.remote;

import org.jspecify.annotations.NullMarked;
