package io.actorboot.spring.internal.webmvc;

import static java.util.Objects.requireNonNull;

import io.actorboot.spring.internal.servlet.TomcatSocket;
import io.actorboot.spring.internal.web.FailureResponses;
import io.actorboot.spring.internal.web.HttpRejection;
import io.actorboot.spring.internal.web.Overhead;
import io.actorboot.spring.internal.web.PendingRequest;
import io.actorboot.spring.internal.web.PendingResponse;
import io.actorboot.spring.internal.web.Piece;
import io.actorboot.spring.internal.web.RequestSnapshot;
import io.actorboot.spring.internal.web.Route;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.server.ServletServerHttpRequest;

/**
 * One request of an HTTP route on a servlet container. The request's thread reads the body, waits for the reply and
 * writes it. If the client is cut off, another thread ends the blocked read or write. This object's lock makes sure
 * that the other thread touches the request only while the request's thread is still in that read or write.
 */
final class ServletCall {

    /** How long a stalled client has to continue, and so to get its refusal in good order. */
    private static final long GRACE_SECONDS = 5;

    private final Route route;
    private final HttpServletRequest in;
    private final HttpServletResponse out;
    private final CompletableFuture<Boolean> bodyRead = new CompletableFuture<>();

    // Guarded by this.
    private @Nullable Thread writer;
    private boolean answered;
    private boolean isCutOff;

    ServletCall(Route route, HttpServletRequest in, HttpServletResponse out) {
        this.route = route;
        this.in = in;
        this.out = out;
    }

    void serve(RequestSnapshot snapshot) throws IOException {
        PendingRequest request =
                new PendingRequest(route, snapshot, in.getContentLengthLong(), Overhead.SERVLET_REQUEST, this::stalled);
        boolean isHandedOver = false;
        PendingResponse reply;
        try {
            if (!readBody(request)) {
                return;
            }
            if (request.isRefused() && !in.getInputStream().isFinished() && request.mayDiscard()) {
                isHandedOver = ServletRefusal.begin(in, out, request);
                if (isHandedOver) {
                    return;
                }
            }
            reply = route.call(
                    request,
                    rendered -> new PendingResponse(
                            route, in.getMethod(), rendered, Overhead.SERVLET_REQUEST, this::cutOff));
        } finally {
            if (!isHandedOver) {
                request.close();
            }
        }
        try (reply) {
            writeInPieces(reply);
        }
    }

    /** Reads until the body ends or the request is refused. Returns false if another thread has answered meanwhile. */
    private boolean readBody(PendingRequest request) throws IOException {
        try {
            if (!in.getInputStream().isFinished()) {
                append(in.getInputStream(), in.getContentLengthLong(), request);
            }
        } catch (IOException e) {
            if (endRead()) {
                throw e;
            }
        } finally {
            endRead();
        }
        if (!endRead()) {
            return false;
        }
        if (request.received() == 0 && !request.isRefused()) {
            appendParsedForm(request);
        }
        return true;
    }

    private static void append(InputStream body, long length, PendingRequest request) throws IOException {
        long left = length < 0 ? Long.MAX_VALUE : length;
        byte[] buffer = new byte[(int) Math.min(left, Piece.SIZE)];
        while (left > 0 && !request.isRefused()) {
            int read = body.read(buffer, 0, (int) Math.min(left, buffer.length));
            if (read < 0) {
                return;
            }
            left -= read;
            request.append(ByteBuffer.wrap(buffer, 0, read));
        }
    }

    /** If a filter has asked for a parameter, the container has already consumed the body as a form. */
    private void appendParsedForm(PendingRequest request) throws IOException {
        boolean isForm = String.valueOf(in.getContentType()).startsWith(MediaType.APPLICATION_FORM_URLENCODED_VALUE);
        if (in.getContentLengthLong() > 0
                || Route.isMultipart(in.getHeader(HttpHeaders.CONTENT_TYPE))
                || (isForm && in.getHeader(HttpHeaders.TRANSFER_ENCODING) != null)) {
            if (in.getQueryString() != null || !isForm) {
                throw HttpRejection.bodyConsumedByFilter();
            }
            append(new ServletServerHttpRequest(in).getBody(), -1, request);
        }
    }

    private synchronized boolean endRead() {
        bodyRead.complete(true);
        return !answered;
    }

    /** The body is already dropped. If the client sends no more, this answers it and frees the request's thread. */
    @SuppressWarnings("EmptyCatch")
    private void stalled() {
        bodyRead.copy()
                .completeOnTimeout(false, GRACE_SECONDS, TimeUnit.SECONDS)
                .join();
        synchronized (this) {
            TomcatSocket socket = bodyRead.isDone() ? null : new TomcatSocket(in);
            if (socket != null && socket.isFound()) {
                answered = true;
                try {
                    ServletRoutes.write(out, requireNonNull(FailureResponses.responseTo(HttpRejection.busy())));
                    out.flushBuffer();
                } catch (IOException clientIsGone) {
                    // The read ends all the same.
                }
                socket.shutDownInput();
            }
        }
    }

    private void writeInPieces(PendingResponse reply) throws IOException {
        try {
            beginWrite();
            ServletRoutes.writeHead(out, reply.response);
            for (Piece piece : reply.pieces()) {
                out.getOutputStream().write(piece.whole(), piece.from(), piece.length());
                reply.written(piece);
            }
        } finally {
            endWrite();
        }
    }

    private synchronized void beginWrite() {
        writer = Thread.currentThread();
        if (isCutOff) {
            cutOff();
        }
    }

    private synchronized void endWrite() {
        writer = null;
        if (isCutOff) {
            Thread.interrupted();
        }
    }

    /** The interrupt ends a write of HTTP/2, or of another container. */
    private synchronized void cutOff() {
        isCutOff = true;
        if (writer != null) {
            new TomcatSocket(in).shutDown();
            writer.interrupt();
        }
    }
}
