/** Routes from HTTP, WebSocket and SSE to actors, on WebFlux and on MVC. */
@NullMarked
package io.actorboot.spring.web;

import org.jspecify.annotations.NullMarked;
