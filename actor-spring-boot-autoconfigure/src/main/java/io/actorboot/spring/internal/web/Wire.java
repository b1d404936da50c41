package io.actorboot.spring.internal.web;

import io.actorboot.spring.web.WebSocketClose;

/** One stack's way to one client. No method blocks. */
public interface Wire {

    /** Queues a frame, and calls {@link Connection#written} when the server has taken it. */
    void write(Frame frame);

    /** Closes after the frames that are queued. */
    void close(WebSocketClose how);

    /** Drops what is queued, and cuts the client off. */
    void abort();
}
