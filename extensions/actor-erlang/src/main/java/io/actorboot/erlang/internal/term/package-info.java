/** Erlang's external term format, and how terms and Java values stand for each other. */
@NullMarked
package io.actorboot.erlang.internal.term;

import org.jspecify.annotations.NullMarked;
