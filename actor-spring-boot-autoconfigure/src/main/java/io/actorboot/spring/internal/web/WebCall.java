package io.actorboot.spring.internal.web;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.spi.transport.ShapedReply;
import io.actorboot.spring.web.HttpCall;
import io.actorboot.spring.web.HttpReply;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.util.MimeTypeUtils;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.exc.InvalidDefinitionException;
import tools.jackson.databind.json.JsonMapper;

/** A request with its body. */
final class WebCall extends RequestSnapshot implements HttpCall, ShapedReply {

    private final JsonMapper json;
    private volatile byte @Nullable [] body;

    WebCall(RequestSnapshot request, byte[] body, JsonMapper json) {
        super(request);
        this.body = body;
        this.json = json;
    }

    /** Frees the body of a call that has timed out, because the call may stay in a stuck mailbox for a long time. */
    void dropBody() {
        body = null;
    }

    @Override
    public String method() {
        return method;
    }

    @Override
    public byte[] bodyBytes() {
        byte[] bytes = body;
        if (bytes == null) {
            throw new HttpRejection(504, "The request has timed out.");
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
            String text =
                    charset.newDecoder().decode(ByteBuffer.wrap(bodyBytes())).toString();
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
