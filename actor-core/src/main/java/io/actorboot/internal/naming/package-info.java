/** Finds processes by number, name or alias, and keeps the messages for a name while its process restarts. */
@NullMarked
package io.actorboot.internal.naming;

import org.jspecify.annotations.NullMarked;
