/** WebSockets and blocking writes on a servlet container, for both MVC and WebFlux. */
@NullMarked
package io.actorboot.spring.internal.servlet;

import org.jspecify.annotations.NullMarked;
