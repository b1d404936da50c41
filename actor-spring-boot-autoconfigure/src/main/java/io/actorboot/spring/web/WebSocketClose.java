package io.actorboot.spring.web;

import io.actorboot.RemoteMessage;
import java.nio.charset.StandardCharsets;

/**
 * Sent to a WebSocket connection, closes it with this code after what was sent before.
 *
 * @param code 1000 to 1003, 1007 to 1013, or one of the application's own from 3000 to 4999
 * @param reason up to 123 bytes of text
 */
@RemoteMessage("actorboot.web.Close")
public record WebSocketClose(int code, String reason) {

    /** Checks that both may be sent. */
    public WebSocketClose {
        if (!((code >= 1000 && code <= 1003) || (code >= 1007 && code <= 1013) || (code >= 3000 && code <= 4999))) {
            throw new IllegalArgumentException(code + " cannot be sent as a close code. Use 1000, or 4000 to 4999.");
        }
        if (reason.getBytes(StandardCharsets.UTF_8).length > 123) {
            throw new IllegalArgumentException("a close reason may be up to 123 bytes long");
        }
    }
}
