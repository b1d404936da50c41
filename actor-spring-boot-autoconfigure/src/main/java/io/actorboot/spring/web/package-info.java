/**
 * Routes that pass HTTP requests, WebSocket connections and server-sent event (SSE) connections to actors. The routes
 * work on Spring WebFlux and on Spring MVC.
 */
@NullMarked
package io.actorboot.spring.web;

import org.jspecify.annotations.NullMarked;
