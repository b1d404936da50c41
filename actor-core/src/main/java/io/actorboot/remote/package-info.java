/** Communication between nodes: how nodes find each other, what they allow each other, and what they can send. */
@NullMarked
package io.actorboot.remote;

import org.jspecify.annotations.NullMarked;
