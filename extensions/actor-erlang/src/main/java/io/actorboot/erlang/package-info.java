/** Makes a node a peer of Erlang and Elixir nodes, and has the values that stand for their terms. */
@NullMarked
package io.actorboot.erlang;

import org.jspecify.annotations.NullMarked;
