/** The parts of the HTTP, WebSocket and SSE bridges that MVC and WebFlux share. */
@NullMarked
package io.actorboot.spring.internal.web;

import org.jspecify.annotations.NullMarked;
