package io.actorboot.spring.internal.web;

import io.actorboot.CallRejectedException;
import io.actorboot.RemoteMessage;
import io.actorboot.spi.LabeledMessage;

/** A rejection by the web bridge itself. It has an HTTP status, and its text is safe to show to the client. */
@RemoteMessage("actorboot.web.Refusal")
@SuppressWarnings("OverrideThrowableToString") // the default would show this class's name in errors
public final class HttpRejection extends CallRejectedException implements LabeledMessage {

    final int status;

    HttpRejection(int status, String detail) {
        super(detail);
        this.status = status;
    }

    public static HttpRejection tooLarge(int limit) {
        return new HttpRejection(413, "The body is larger than " + limit + " bytes.");
    }

    public static HttpRejection busy() {
        return new HttpRejection(503, "The service is busy. Try again shortly.");
    }

    public static HttpRejection bodyConsumedByFilter() {
        return new HttpRejection(415, "The body has been read as a form. Send it with another Content-Type.");
    }

    @Override
    public String label() {
        return "CallRejectedException (HTTP " + status + ")";
    }

    @Override
    public String toString() {
        return label() + ": " + getMessage();
    }
}
