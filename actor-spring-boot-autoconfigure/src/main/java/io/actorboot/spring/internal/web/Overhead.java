package io.actorboot.spring.internal.web;

/** The memory that a request or an idle connection takes, most of it in the web server's buffers, in bytes. */
public final class Overhead {

    public static final int SERVLET_REQUEST = 100 << 10;
    public static final int SERVLET_WEBSOCKET = 76 << 10;
    public static final int NETTY = 18 << 10;

    private Overhead() {}
}
