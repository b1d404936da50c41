package io.actorboot.spring.internal.web;

import static java.util.Objects.requireNonNull;

import io.actorboot.spi.io.IoAccount;

/** A response while it is written, and its account in the node's memory for clients. */
public final class PendingResponse implements AutoCloseable {

    /** The response to write. Its body may be shared with other clients. */
    public final RenderedResponse response;

    private final IoAccount account;

    /**
     * Counts the response. If there is no room for it, a request that can safely be repeated gets 503 in its place. For
     * any other request, room is made by cutting off slow clients. The caller must close this object.
     *
     * @param cutOff ends the connection
     */
    public PendingResponse(Route route, String method, RenderedResponse rendered, int overhead, Runnable cutOff) {

        account = route.memory.open(route.name, cutOff);
        account.setOverhead(overhead);
        if (!isLarge(rendered)) {
            account.addUnsent(rendered.body().length);
            response = rendered;
            return;
        }
        byte[] body = method.equals("GET") || method.equals("HEAD")
                ? account.tryAddUnsentMessage(rendered.body())
                : account.addUnsentMessage(rendered.body());
        route.memory.finishCutOffs();
        response = body == null
                ? requireNonNull(FailureResponses.responseTo(HttpRejection.busy()))
                : new RenderedResponse(rendered.status(), rendered.headers(), rendered.contentType(), body);
    }

    /** A response that is not large is written in one piece, and is neither shared nor refused. */
    public static boolean isLarge(RenderedResponse response) {
        return response.body().length > Piece.SIZE / 2;
    }

    public Iterable<Piece> pieces() {
        return Piece.split(response.body(), Piece.SIZE);
    }

    public void written(Piece piece) {
        account.wrote(piece.length());
    }

    @Override
    public void close() {
        account.close();
    }
}
