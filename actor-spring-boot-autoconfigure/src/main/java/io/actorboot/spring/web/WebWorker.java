package io.actorboot.spring.web;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.spring.internal.handler.HttpMethods;
import org.jspecify.annotations.Nullable;

/**
 * An actor that handles the requests of an HTTP route, with one Java method for each HTTP method. Override the methods
 * that you need. The other methods answer with status 501.
 *
 * <p>Each method returns an {@link HttpReply}, or any other value, which is then written as JSON.
 */
public interface WebWorker extends Actor {

    /** Handles a GET request. The default implementation answers with status 501. */
    default @Nullable Object get(HttpCall call) throws Exception {
        return HttpReply.of(501);
    }

    /** Handles a HEAD request. The default implementation answers with status 501. */
    default @Nullable Object head(HttpCall call) throws Exception {
        return HttpReply.of(501);
    }

    /** Handles a POST request. The default implementation answers with status 501. */
    default @Nullable Object post(HttpCall call) throws Exception {
        return HttpReply.of(501);
    }

    /** Handles a PUT request. The default implementation answers with status 501. */
    default @Nullable Object put(HttpCall call) throws Exception {
        return HttpReply.of(501);
    }

    /** Handles a PATCH request. The default implementation answers with status 501. */
    default @Nullable Object patch(HttpCall call) throws Exception {
        return HttpReply.of(501);
    }

    /** Handles a DELETE request. The default implementation answers with status 501. */
    default @Nullable Object delete(HttpCall call) throws Exception {
        return HttpReply.of(501);
    }

    /**
     * Handles an OPTIONS request that is not a CORS preflight request. The default implementation answers with status
     * 501.
     */
    default @Nullable Object options(HttpCall call) throws Exception {
        return HttpReply.of(501);
    }

    @Override
    default @Nullable Object onCall(ActorContext ctx, Object request) throws Exception {
        return request instanceof HttpCall call ? HttpMethods.dispatch(this, call) : Actor.super.onCall(ctx, request);
    }
}
