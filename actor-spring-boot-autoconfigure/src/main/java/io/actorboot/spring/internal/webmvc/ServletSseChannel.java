package io.actorboot.spring.internal.webmvc;

import io.actorboot.spring.internal.servlet.BlockingClientChannel;
import io.actorboot.spring.internal.servlet.TomcatSocket;
import io.actorboot.spring.internal.web.OutboundFrame;
import io.actorboot.spring.internal.web.Piece;
import io.actorboot.spring.internal.web.WebClientConnection;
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

/** Writes to an SSE client on a servlet container. */
final class ServletSseChannel extends BlockingClientChannel implements AsyncListener {

    private static final long WAIT_SECONDS = 1;

    private final AsyncContext async;
    private final ServletOutputStream out;

    /** The container reuses its objects for other requests, so they must not be used after this has completed. */
    private final CompletableFuture<Boolean> complete = new CompletableFuture<>();

    private final ReentrantLock writing = new ReentrantLock();
    private volatile boolean writeFailed;

    private ServletSseChannel(WebClientConnection connection, AsyncContext async, ServletOutputStream out) {
        super(connection, new TomcatSocket(async.getRequest()));
        this.async = async;
        this.out = out;
    }

    static void open(HttpServletRequest in, HttpServletResponse response, WebClientConnection connection)
            throws IOException {
        try {
            WebClientConnection.SSE_HEADERS.forEach(response::setHeader);
            ShallowEtagHeaderFilter.disableContentCaching(in);
            AsyncContext async = in.startAsync(in, response);
            async.setTimeout(0);
            ServletSseChannel channel = new ServletSseChannel(connection, async, response.getOutputStream());
            async.addListener(channel);
            response.flushBuffer();
            connection.opened(channel);
        } catch (IOException | RuntimeException e) {
            connection.closed();
            throw e;
        }
    }

    @Override
    protected void send(OutboundFrame.Kind kind, Piece piece) throws IOException {
        writing.lock();
        try {
            if (complete.isDone()) {
                throw new IOException("the request is complete");
            }
            writeFailed = true;
            out.write(piece.whole(), piece.from(), piece.length());
            if (piece.isLast()) {
                out.flush();
            }
            writeFailed = false;
        } finally {
            writing.unlock();
        }
    }

    @Override
    protected void end(@Nullable WebSocketClose closeMessage) {
        if (writeFailed) {
            // The container is about to end the request itself. Completing the request at the same time could hit the
            // next request that reuses these objects, so wait for the container first.
            complete.copy()
                    .completeOnTimeout(true, WAIT_SECONDS, TimeUnit.SECONDS)
                    .join();
        }
        completeOnce();
    }

    private void completeOnce() {
        if (complete.complete(true)) {
            async.complete();
        }
    }

    /**
     * Waits for a write in progress. A failing write notifies the container before it returns, and it changes the
     * response on the way.
     */
    private void awaitWriter() {
        try {
            // The wait is limited, because the writer may itself be waiting for one of the container's locks.
            if (writing.tryLock(WAIT_SECONDS, TimeUnit.SECONDS)) {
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
        completeOnce(); // otherwise the container would dispatch to the error page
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
