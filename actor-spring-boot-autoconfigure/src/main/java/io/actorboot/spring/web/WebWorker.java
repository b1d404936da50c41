package io.actorboot.spring.web;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.spring.internal.handler.HttpMethods;
import org.jspecify.annotations.Nullable;

/**
 * An actor with one method for each HTTP method. One that is not overridden answers 501. Each returns an
 * {@link HttpReply}, or any other value to be written as JSON.
 */
public interface WebWorker extends Actor {

    /** Handles a GET. */
    default @Nullable Object get(HttpCall call) throws Exception {
        return HttpReply.of(501);
    }

    /** Handles a HEAD. */
    default @Nullable Object head(HttpCall call) throws Exception {
        return HttpReply.of(501);
    }

    /** Handles a POST. */
    default @Nullable Object post(HttpCall call) throws Exception {
        return HttpReply.of(501);
    }

    /** Handles a PUT. */
    default @Nullable Object put(HttpCall call) throws Exception {
        return HttpReply.of(501);
    }

    /** Handles a PATCH. */
    default @Nullable Object patch(HttpCall call) throws Exception {
        return HttpReply.of(501);
    }

    /** Handles a DELETE. */
    default @Nullable Object delete(HttpCall call) throws Exception {
        return HttpReply.of(501);
    }

    /** Handles an OPTIONS that is not a CORS preflight. */
    default @Nullable Object options(HttpCall call) throws Exception {
        return HttpReply.of(501);
    }

    @Override
    default @Nullable Object onCall(ActorContext ctx, Object request) throws Exception {
        return request instanceof HttpCall call ? HttpMethods.dispatch(this, call) : Actor.super.onCall(ctx, request);
    }
}
