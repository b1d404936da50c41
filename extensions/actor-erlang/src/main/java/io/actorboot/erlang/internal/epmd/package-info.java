/** The port mapper: asking one, registering with one, and serving as one. */
@NullMarked
package io.actorboot.erlang.internal.epmd;

import org.jspecify.annotations.NullMarked;
