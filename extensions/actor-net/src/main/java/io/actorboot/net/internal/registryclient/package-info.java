/** The client that connects a node to the central registry. */
@NullMarked
package io.actorboot.net.internal.registryclient;

import org.jspecify.annotations.NullMarked;
