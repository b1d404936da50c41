/** The embedded registrar: its server, the registration of a node, and the client that resolves a name. */
@NullMarked
package io.actorboot.net.internal.registrar;

import org.jspecify.annotations.NullMarked;
