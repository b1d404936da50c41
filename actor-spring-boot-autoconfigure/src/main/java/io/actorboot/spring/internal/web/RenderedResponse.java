package io.actorboot.spring.internal.web;

import io.actorboot.spring.web.HttpReply;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import tools.jackson.databind.json.JsonMapper;

/** An HTTP response that is ready to be written by MVC or WebFlux. */
@SuppressWarnings("ArrayRecordComponent") // it is written once, and never compared
public record RenderedResponse(
        int status,
        Map<String, List<String>> headers,
        @Nullable String contentType,
        byte[] body) {

    static RenderedResponse of(@Nullable Object answer, JsonMapper json) {
        if (!(answer instanceof HttpReply reply)) {
            return answer == null
                    ? new RenderedResponse(204, Map.of(), null, new byte[0])
                    : new RenderedResponse(
                            200, Map.of(), MediaType.APPLICATION_JSON_VALUE, json.writeValueAsBytes(answer));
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
            case byte[] raw -> raw;
            case String text -> text.getBytes(WebCall.charsetOf(declared));
            default -> json.writeValueAsBytes(body);
        };
        return new RenderedResponse(reply.status(), reply.headers(), declared == null ? type : null, bytes);
    }
}
