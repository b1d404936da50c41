package io.actorboot.spring.internal.webmvc;

import static java.util.Objects.requireNonNull;

import io.actorboot.spring.internal.servlet.TomcatSocket;
import io.actorboot.spring.internal.web.FailureResponses;
import io.actorboot.spring.internal.web.HttpRejection;
import io.actorboot.spring.internal.web.PendingRequest;
import io.actorboot.spring.internal.web.Piece;
import io.actorboot.spring.internal.web.RenderedResponse;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Answers a refused request with 503 at once, and then reads and drops the rest of its body. It holds no thread, so
 * refused uploads leave the container's threads to other requests. The container calls it one callback at a time.
 *
 * <p>The response is written without blocking too, because Tomcat closes the input after a complete blocking write.
 */
final class ServletRefusal implements ReadListener, WriteListener, AsyncListener {

    private final RenderedResponse response = requireNonNull(FailureResponses.responseTo(HttpRejection.busy()));
    private final PendingRequest request;
    private final AsyncContext async;
    private final TomcatSocket socket;
    private final ServletInputStream body;
    private final ServletOutputStream out;
    private boolean isWritten;
    private boolean isComplete;

    private ServletRefusal(PendingRequest request, AsyncContext async) throws IOException {
        this.request = request;
        this.async = async;
        this.socket = new TomcatSocket(async.getRequest());
        this.body = async.getRequest().getInputStream();
        this.out = async.getResponse().getOutputStream();
    }

    /**
     * Returns true if it has taken over the request, and will close it. If a filter allows no asynchronous request, it
     * drops the body on this thread and returns false.
     */
    static boolean begin(HttpServletRequest in, HttpServletResponse out, PendingRequest request) throws IOException {
        if (!in.isAsyncSupported()) {
            long deadline = System.nanoTime() + request.discardTimeout().toNanos();
            byte[] buffer = new byte[Piece.SIZE];
            boolean hasMore = true;
            while (hasMore && System.nanoTime() - deadline < 0) {
                hasMore = discard(in.getInputStream(), buffer, request);
            }
            return false;
        }
        // These are the container's own streams, because a filter's wrappers may not take listeners.
        ServletRefusal refusal = new ServletRefusal(request, in.startAsync());
        refusal.async.setTimeout(request.discardTimeout().toMillis());
        refusal.async.addListener(refusal);
        ServletRoutes.writeHead(out, refusal.response);
        refusal.out.setWriteListener(refusal);
        refusal.body.setReadListener(refusal);
        return true;
    }

    /** Returns false at the end of the body. Throws if the body is too large. */
    private static boolean discard(ServletInputStream body, byte[] buffer, PendingRequest request) throws IOException {
        int read = body.read(buffer);
        request.append(ByteBuffer.wrap(buffer, 0, Math.max(0, read)));
        return read >= 0;
    }

    @Override
    public void onWritePossible() throws IOException {
        if (!isWritten && !isComplete && out.isReady()) {
            isWritten = true;
            out.write(response.body());
            if (out.isReady()) {
                out.flush();
            }
        }
    }

    @Override
    public void onDataAvailable() throws IOException {
        onWritePossible();
        byte[] buffer = new byte[Piece.SIZE];
        try {
            boolean hasMore = !isComplete;
            while (hasMore && !body.isFinished() && body.isReady()) {
                hasMore = discard(body, buffer, request);
            }
        } catch (HttpRejection tooLarge) {
            giveUp();
        }
    }

    @Override
    public void onAllDataRead() throws IOException {
        onWritePossible();
        complete();
    }

    /** Tomcat would otherwise block a thread to read some more of the body. */
    private void giveUp() {
        if (!isComplete) {
            socket.shutDownInput();
        }
        complete();
    }

    private void complete() {
        if (!isComplete) {
            isComplete = true;
            request.close();
            async.complete();
        }
    }

    @Override
    public void onError(Throwable clientIsGone) {
        giveUp();
    }

    @Override
    public void onError(AsyncEvent event) {
        giveUp();
    }

    @Override
    public void onTimeout(AsyncEvent event) {
        giveUp();
    }

    @Override
    public void onComplete(AsyncEvent event) {
        isComplete = true;
        request.close();
    }

    @Override
    public void onStartAsync(AsyncEvent event) {}
}
