/** The HTTP, WebSocket and SSE bridges on Spring MVC. */
@NullMarked
package io.actorboot.spring.internal.webmvc;

import org.jspecify.annotations.NullMarked;
