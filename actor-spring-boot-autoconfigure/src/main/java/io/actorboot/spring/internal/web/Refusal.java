package io.actorboot.spring.internal.web;

import io.actorboot.CallRejectedException;
import io.actorboot.RemoteMessage;
import io.actorboot.spi.LabeledMessage;

/** An answer of the bridge's own, whose text is safe to show to the client. */
@RemoteMessage("actorboot.web.Refusal")
@SuppressWarnings("OverrideThrowableToString") // the default would show this class's name in errors
public final class Refusal extends CallRejectedException implements LabeledMessage {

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

    @Override
    public String label() {
        return "CallRejectedException (HTTP " + status + ")";
    }

    @Override
    public String toString() {
        return label() + ": " + getMessage();
    }
}
