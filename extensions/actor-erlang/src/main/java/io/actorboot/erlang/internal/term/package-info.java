/** Erlang's external term format, and the mapping between terms and Java values. */
@NullMarked
package io.actorboot.erlang.internal.term;

import org.jspecify.annotations.NullMarked;
