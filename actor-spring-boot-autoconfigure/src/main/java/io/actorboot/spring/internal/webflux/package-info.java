/** The HTTP, WebSocket and SSE bridges on WebFlux. */
@NullMarked
package io.actorboot.spring.internal.webflux;

import org.jspecify.annotations.NullMarked;
