/** The embedded registrar: its server, a node's registration, and the question that resolves a name. */
@NullMarked
package io.actorboot.net.internal.registrar;

import org.jspecify.annotations.NullMarked;
