package io.actorboot.spring.web;

import io.actorboot.ActorContext;
import io.actorboot.Cancellable;

/** Adds routes while the application runs. It is a bean. Only Actor Boot implements this interface. */
public interface WebRoutes {

    /**
     * Adds a route that lasts until it is cancelled or the context's process ends. For that process's callbacks only.
     *
     * @throws IllegalArgumentException if it is not valid, or a route of the same type has the same path
     */
    Cancellable add(ActorContext ctx, WebRoute route);
}
