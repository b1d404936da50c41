/** Other nodes: how they are found, what they may do, and what crosses to them. */
@NullMarked
package io.actorboot.remote;

import org.jspecify.annotations.NullMarked;
