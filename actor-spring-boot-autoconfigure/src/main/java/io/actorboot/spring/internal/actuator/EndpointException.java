package io.actorboot.spring.internal.actuator;

/** Refuses a request to the endpoint, with an HTTP status and a text for the client. */
public final class EndpointException extends RuntimeException {

    final int status;

    EndpointException(String reason) {
        this(400, reason);
    }

    public EndpointException(int status, String reason) {
        super(reason, null, false, false);
        this.status = status;
    }

    public static EndpointException notFound(String what) {
        return new EndpointException(404, "There is no such " + what + ".");
    }
}
