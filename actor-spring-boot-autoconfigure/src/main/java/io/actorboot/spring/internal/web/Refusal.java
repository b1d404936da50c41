package io.actorboot.spring.internal.web;

import io.actorboot.CallRejectedException;
import io.actorboot.RemoteMessage;

/** An answer of the bridge's own, whose text is safe to show to the client. */
@RemoteMessage("actorboot.web.Refusal")
public final class Refusal extends CallRejectedException {

    final int status;

    Refusal(int status, String detail) {
        super(detail);
        this.status = status;
    }

    public static Refusal tooLarge(int limit) {
        return new Refusal(413, "The body is larger than " + limit + " bytes.");
    }

    public static Refusal readByAFilter() {
        return new Refusal(415, "The body has been read as a form. Send it with another Content-Type.");
    }
}
