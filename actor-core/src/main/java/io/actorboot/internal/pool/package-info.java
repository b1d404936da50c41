/** The router that hands a pool's messages to its workers. */
@NullMarked
package io.actorboot.internal.pool;

import org.jspecify.annotations.NullMarked;
