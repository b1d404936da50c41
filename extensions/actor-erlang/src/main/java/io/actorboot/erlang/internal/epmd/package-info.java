/** A client and a server for epmd, Erlang's port mapper. */
@NullMarked
package io.actorboot.erlang.internal.epmd;

import org.jspecify.annotations.NullMarked;
