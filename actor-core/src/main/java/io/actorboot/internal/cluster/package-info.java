/**
 * The cluster, on the API and the SPI alone. Each {@link io.actorboot.internal.cluster.Party} compares what it wants
 * with what the store has shown, and acts on that alone. So a request whose outcome is unknown needs no special case.
 */
@NullMarked
package io.actorboot.internal.cluster;

import org.jspecify.annotations.NullMarked;
