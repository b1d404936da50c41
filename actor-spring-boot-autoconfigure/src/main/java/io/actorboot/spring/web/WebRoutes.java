package io.actorboot.spring.web;

import io.actorboot.ActorContext;
import io.actorboot.Cancellable;

/** Adds web routes while the application runs. Inject this bean. Only Actor Boot implements this interface. */
public interface WebRoutes {

    /**
     * Adds a route. The route is removed when you cancel the returned object, or when the calling process ends. Call
     * this method only from a callback, and pass the callback's context as {@code ctx}.
     *
     * @throws IllegalArgumentException if the route is not valid, or if another route has the same type and the same
     *     path
     */
    Cancellable add(ActorContext ctx, WebRoute route);
}
