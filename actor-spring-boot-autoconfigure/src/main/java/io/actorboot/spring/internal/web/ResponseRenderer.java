package io.actorboot.spring.internal.web;

import io.actorboot.spring.web.HttpReply;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import tools.jackson.databind.json.JsonMapper;

/**
 * Turns one handler's answer into a response. A response can be counted only when its size is known, so hundreds of
 * request threads must not render large bodies at once. A renderer that may block therefore takes a permit when its
 * body becomes large, and keeps the permit until it is closed.
 */
final class ResponseRenderer implements AutoCloseable {

    private static final int LARGE = 64 << 10;
    private static final Semaphore PERMITS = new Semaphore(Runtime.getRuntime().availableProcessors());

    private static final AtomicLong RELEASES = new AtomicLong();
    private static final long PATIENCE_MILLIS = 500;

    private final JsonMapper json;
    private final boolean mayBlock;
    private boolean isLarge;
    private boolean hasPermit;

    ResponseRenderer(JsonMapper json, boolean mayBlock) {
        this.json = json;
        this.mayBlock = mayBlock;
    }

    RenderedResponse render(@Nullable Object answer) {
        if (!(answer instanceof HttpReply reply)) {
            return answer == null
                    ? new RenderedResponse(204, Map.of(), null, new byte[0])
                    : new RenderedResponse(200, Map.of(), MediaType.APPLICATION_JSON_VALUE, toJson(answer));
        }
        Object body = reply.body().orElse(null);
        String declared = reply.headers().getOrDefault(HttpHeaders.CONTENT_TYPE, List.of()).stream()
                .findFirst()
                .orElse(null);
        String type = switch (body) {
            case null -> null;
            case byte[] bytes -> MediaType.APPLICATION_OCTET_STREAM_VALUE;
            case String text -> "text/plain;charset=UTF-8";
            default -> MediaType.APPLICATION_JSON_VALUE;
        };
        byte[] bytes = switch (body) {
            case null -> new byte[0];
            case byte[] raw -> {
                growTo(raw.length);
                yield raw.clone(); // it may be shared with other clients, and the handler may reuse its array
            }
            case String text -> {
                growTo(text.length());
                yield text.getBytes(WebCall.charsetOf(declared));
            }
            default -> toJson(body);
        };
        return new RenderedResponse(reply.status(), reply.headers(), declared == null ? type : null, bytes);
    }

    private byte[] toJson(Object value) {
        if (!mayBlock) {
            return json.writeValueAsBytes(value);
        }
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        OutputStream out = new OutputStream() {
            @Override
            public void write(int next) {
                body.write(next);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) {
                growTo(body.size() + length);
                body.write(bytes, offset, length);
            }
        };
        json.writeValue(out, value);
        return body.toByteArray();
    }

    private void growTo(int size) {
        if (size > LARGE && mayBlock && !isLarge) {
            isLarge = true;
            hasPermit = awaitPermit();
        }
    }

    /**
     * Gives up if no permit is released for a while, because their holders may be blocked in the application's code.
     */
    private static boolean awaitPermit() {
        try {
            long before;
            do {
                before = RELEASES.get();
                if (PERMITS.tryAcquire(PATIENCE_MILLIS, TimeUnit.MILLISECONDS)) {
                    return true;
                }
            } while (RELEASES.get() != before);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return false;
    }

    @Override
    public void close() {
        if (hasPermit) {
            hasPermit = false;
            RELEASES.incrementAndGet();
            PERMITS.release();
        }
    }
}
