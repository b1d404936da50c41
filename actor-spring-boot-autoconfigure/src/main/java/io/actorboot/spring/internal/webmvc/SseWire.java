package io.actorboot.spring.internal.webmvc;

import io.actorboot.spring.internal.web.Connection;
import io.actorboot.spring.internal.web.Frame;
import io.actorboot.spring.web.WebSocketClose;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.springframework.web.filter.ShallowEtagHeaderFilter;

/** An SSE client on a servlet container. */
final class SseWire extends BlockingWire implements AsyncListener {

    private final AsyncContext async;
    private final ServletOutputStream out;

    /** The container uses its objects again for other requests, so none may be touched once this one is complete. */
    private volatile boolean complete;

    private SseWire(Connection connection, AsyncContext async, ServletOutputStream out) {
        super(connection);
        this.async = async;
        this.out = out;
    }

    static void open(HttpServletRequest in, HttpServletResponse response, Connection connection) throws IOException {
        try {
            Connection.SSE_HEADERS.forEach(response::setHeader);
            ShallowEtagHeaderFilter.disableContentCaching(in);
            AsyncContext async = in.startAsync(in, response);
            async.setTimeout(0);
            SseWire wire = new SseWire(connection, async, response.getOutputStream());
            async.addListener(wire);
            response.flushBuffer();
            connection.opened(wire);
        } catch (IOException | RuntimeException e) {
            connection.closed();
            throw e;
        }
    }

    @Override
    void send(Frame frame) throws IOException {
        if (complete) {
            throw new IOException("the request is complete");
        }
        out.write(frame.bytes());
        out.flush();
    }

    @Override
    void end(@Nullable WebSocketClose how) {
        if (!complete) {
            async.complete();
        }
    }

    @Override
    public void onComplete(AsyncEvent event) {
        complete = true;
        connection.closed();
    }

    @Override
    public void onError(AsyncEvent event) {
        if (!complete) {
            complete = true;
            async.complete(); // or the container would dispatch to the error page
        }
        connection.closed();
    }

    @Override
    public void onTimeout(AsyncEvent event) {
        onError(event);
    }

    @Override
    public void onStartAsync(AsyncEvent event) {}
}
