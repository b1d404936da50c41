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
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.springframework.web.filter.ShallowEtagHeaderFilter;

/** An SSE client on a servlet container. */
final class SseWire extends BlockingWire implements AsyncListener {

    private static final long PATIENCE_SECONDS = 1;

    private final AsyncContext async;
    private final ServletOutputStream out;

    /** The container uses its objects again for other requests, so none may be touched once this one is complete. */
    private final CompletableFuture<Boolean> complete = new CompletableFuture<>();

    private final ReentrantLock writing = new ReentrantLock();
    private volatile boolean writeFailed;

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
        writing.lock();
        try {
            if (complete.isDone()) {
                throw new IOException("the request is complete");
            }
            writeFailed = true;
            out.write(frame.bytes());
            out.flush();
            writeFailed = false;
        } finally {
            writing.unlock();
        }
    }

    @Override
    void end(@Nullable WebSocketClose how) {
        if (writeFailed) {
            // The container is about to end the request itself. Were this to race with it, it could hit the next one.
            complete.copy()
                    .completeOnTimeout(true, PATIENCE_SECONDS, TimeUnit.SECONDS)
                    .join();
        }
        completeOnce();
    }

    private void completeOnce() {
        if (complete.complete(true)) {
            async.complete();
        }
    }

    /** A failing write tells the container before it returns, and marks the response as it does. */
    private void awaitWriter() {
        try {
            // Not for ever: the writer may itself be waiting for a lock of the container's.
            if (writing.tryLock(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
                writing.unlock();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void onComplete(AsyncEvent event) {
        complete.complete(true);
        awaitWriter();
        connection.closed();
    }

    @Override
    public void onError(AsyncEvent event) {
        completeOnce(); // or the container would dispatch to the error page
        awaitWriter();
        connection.closed();
    }

    @Override
    public void onTimeout(AsyncEvent event) {
        onError(event);
    }

    @Override
    public void onStartAsync(AsyncEvent event) {}
}
