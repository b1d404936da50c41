package io.actorboot.spring.internal.web;

import io.actorboot.spring.web.WebSocketClose;

/** Writes to one WebSocket or SSE client, through MVC or WebFlux. No method blocks. */
public interface ClientChannel {

    /** Queues a frame, and calls {@link WebClientConnection#written} for each piece that the server has taken. */
    void write(OutboundFrame frame);

    /** Closes the connection after the queued frames have been written. */
    void close(WebSocketClose how);

    /** Drops the queued frames, and closes the connection at once. */
    void abort();
}
