package io.actorboot.spring.internal.handler;

import io.actorboot.spring.web.HttpCall;
import io.actorboot.spring.web.HttpReply;
import io.actorboot.spring.web.WebWorker;
import org.jspecify.annotations.Nullable;

/** Picks the method of a {@link WebWorker} that answers a call. */
public final class HttpMethods {

    private HttpMethods() {}

    public static @Nullable Object dispatch(WebWorker worker, HttpCall call) throws Exception {
        return switch (call.method()) {
            case "GET" -> worker.get(call);
            case "HEAD" -> worker.head(call);
            case "POST" -> worker.post(call);
            case "PUT" -> worker.put(call);
            case "PATCH" -> worker.patch(call);
            case "DELETE" -> worker.delete(call);
            case "OPTIONS" -> worker.options(call);
            default -> HttpReply.of(501);
        };
    }
}
