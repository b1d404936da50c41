/** A live auction house. Each auction is an actor, so its bids are taken one at a time and need no lock. */
@NullMarked
package io.actorboot.sample;

import org.jspecify.annotations.NullMarked;
