package io.actorboot.spring.internal.web;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An HTTP response that is ready to be written by MVC or WebFlux. */
@SuppressWarnings("ArrayRecordComponent") // it is written once, and never compared
public record RenderedResponse(
        int status,
        Map<String, List<String>> headers,
        @Nullable String contentType,
        byte[] body) {}
