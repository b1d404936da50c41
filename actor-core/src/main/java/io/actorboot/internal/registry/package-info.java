/** Finds processes by number, name or alias, and keeps a name's mail between one process and the next. */
@NullMarked
package io.actorboot.internal.registry;

import org.jspecify.annotations.NullMarked;
