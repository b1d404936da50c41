package io.actorboot.spring.internal.actuator;

/** A request that the endpoint refuses, with a text for whoever made it. */
final class BadRequest extends RuntimeException {

    final int status;

    BadRequest(String reason) {
        this(400, reason);
    }

    BadRequest(int status, String reason) {
        super(reason, null, false, false);
        this.status = status;
    }

    static BadRequest notFound(String what) {
        return new BadRequest(404, "There is no such " + what + ".");
    }
}
