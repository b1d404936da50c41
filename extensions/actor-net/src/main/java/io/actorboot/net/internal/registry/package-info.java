/** A node's side of the central registry. */
@NullMarked
package io.actorboot.net.internal.registry;

import org.jspecify.annotations.NullMarked;
