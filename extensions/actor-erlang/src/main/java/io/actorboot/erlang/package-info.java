/** Connects a node to Erlang and Elixir nodes, and provides the Java types that represent Erlang terms. */
@NullMarked
package io.actorboot.erlang;

import org.jspecify.annotations.NullMarked;
