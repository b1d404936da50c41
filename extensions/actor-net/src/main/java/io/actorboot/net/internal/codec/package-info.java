/** Serializes values to and from CBOR, for the types that a node has registered. */
@NullMarked
package io.actorboot.net.internal.codec;

import org.jspecify.annotations.NullMarked;
