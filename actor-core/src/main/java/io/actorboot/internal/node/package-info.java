/** A node: how it is built, what it offers, and how it closes. */
@NullMarked
package io.actorboot.internal.node;

import org.jspecify.annotations.NullMarked;
