package io.actorboot.spring.internal.web;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.spi.CountedRequest;
import io.actorboot.spi.io.IoAccount;
import io.actorboot.spi.io.IoMemory;
import io.actorboot.spi.transport.ShapedReply;
import io.actorboot.spring.web.HttpCall;
import io.actorboot.spring.web.HttpReply;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.util.MimeTypeUtils;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.exc.InvalidDefinitionException;
import tools.jackson.databind.json.JsonMapper;

/**
 * A request with its body. It counts towards the node's memory for clients until its call has ended and no handler is
 * running with it. A call that has timed out may stay in a stuck mailbox for a long time, so it frees what it holds.
 */
final class WebCall extends RequestSnapshot implements HttpCall, ShapedReply, CountedRequest {

    static final String REMOTE_ROUTES = "the routes of other nodes";

    private final JsonMapper json;
    private final IoMemory memory;
    private volatile byte @Nullable [] body;

    /** It is set before the call is made, unless the route is on another node. */
    private @Nullable UnrenderedReplies unrendered;

    // Guarded by this.
    private @Nullable IoAccount account;
    private long countedBytes;
    private int runningHandlers;
    private boolean reachedHandler;
    private boolean isAnswered;
    private boolean hasEnded;
    private boolean isRefused;

    WebCall(RequestSnapshot request, byte[] body, JsonMapper json, IoMemory memory) {
        super(request);
        this.body = body;
        this.json = json;
        this.memory = memory;
    }

    /** Takes over bytes that are unhandled in the account. */
    synchronized WebCall countedIn(IoAccount owner, long bytes) {
        account = owner;
        countedBytes = bytes;
        return this;
    }

    void countReplyIn(UnrenderedReplies replies) {
        unrendered = replies;
    }

    /** Counts the reply as unrendered until {@link #callEnded}. */
    synchronized void answered() {
        if (unrendered != null && !isAnswered && !hasEnded) {
            isAnswered = true;
            unrendered.add();
        }
    }

    @Override
    public synchronized void arrived() {
        long bytes = size() + bodyBytes().length;
        IoAccount own = memory.open(REMOTE_ROUTES, () -> {});
        if (own.tryReserve(bytes)) {
            own.completePartial(bytes);
            countedIn(own, bytes);
        } else {
            isRefused = true;
            drop();
        }
        own.close();
    }

    @Override
    public synchronized void callEnded(boolean timedOut) {
        if (unrendered != null && isAnswered && !hasEnded) {
            unrendered.remove();
        }
        hasEnded = true;
        if (timedOut) {
            drop();
        }
        releaseIfUnused();
    }

    private void drop() {
        body = null;
        if (!reachedHandler) {
            dropDetails();
        }
    }

    @Override
    public void handlerStarted() {
        if (unrendered != null) {
            unrendered.awaitRoom();
        }
        synchronized (this) {
            if (body == null) {
                throw isRefused ? HttpRejection.busy() : timedOut();
            }
            reachedHandler = true;
            runningHandlers++;
        }
    }

    @Override
    public synchronized void handlerEnded() {
        runningHandlers--;
        releaseIfUnused();
    }

    private void releaseIfUnused() {
        if (hasEnded && runningHandlers == 0 && account != null) {
            account.removeUnhandled(countedBytes);
            account = null;
        }
    }

    private static HttpRejection timedOut() {
        return new HttpRejection(504, "The request has timed out.");
    }

    @Override
    public String method() {
        return method;
    }

    @Override
    public byte[] bodyBytes() {
        byte[] bytes = body;
        if (bytes == null) {
            throw timedOut();
        }
        return bytes;
    }

    @Override
    public String bodyText() {
        Charset charset;
        try {
            charset = charsetOf(header(HttpHeaders.CONTENT_TYPE));
        } catch (IllegalArgumentException e) {
            throw new HttpRejection(415, "The Content-Type is malformed, or names a charset that is not known.");
        }
        try {
            String text = StrictText.decode(bodyBytes(), charset);
            return text.startsWith("\uFEFF") ? text.substring(1) : text;
        } catch (CharacterCodingException e) {
            throw new HttpRejection(
                    400, "The body is not valid " + charset + ". Name its charset in the Content-Type.");
        }
    }

    static Charset charsetOf(@Nullable String contentType) {
        Charset declared = contentType == null
                ? null
                : MimeTypeUtils.parseMimeType(contentType).getCharset();
        return requireNonNullElse(declared, StandardCharsets.UTF_8);
    }

    @Override
    public <T> T body(Class<T> type) {
        try {
            T value = json.readValue(bodyText(), type);
            if (value == null) {
                throw new HttpRejection(400, "The body must not be null.");
            }
            return value;
        } catch (InvalidDefinitionException ofTheType) {
            throw ofTheType;
        } catch (JacksonException e) {
            // Jackson's message is not shown to the client, because it names classes.
            String field = e.getPath().isEmpty() ? null : e.getPath().getLast().getPropertyName();
            throw new HttpRejection(
                    400,
                    field == null ? "The body is not the expected JSON." : "The field '" + field + "' is not valid.");
        }
    }

    /** Serializes the reply to JSON on the handler's node, if the request came from another node. */
    @Override
    public @Nullable Object shape(@Nullable Object reply) {
        if (reply == null || reply instanceof HttpReply) {
            return reply;
        }
        return HttpReply.ok(json.writeValueAsBytes(reply))
                .withHeader(HttpHeaders.CONTENT_TYPE, MimeTypeUtils.APPLICATION_JSON_VALUE);
    }
}
