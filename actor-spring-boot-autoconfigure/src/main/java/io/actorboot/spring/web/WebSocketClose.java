package io.actorboot.spring.web;

import io.actorboot.RemoteMessage;
import java.nio.charset.StandardCharsets;

/**
 * A message that closes a WebSocket connection with a close code. Send the message to the connection. The messages that
 * you have sent to the connection earlier are written first.
 *
 * @param code the close code: 1000 to 1003, 1007 to 1013, or a code of your application from 3000 to 4999
 * @param reason the text that explains the code, of at most 123 bytes in UTF-8
 */
@RemoteMessage("actorboot.web.Close")
public record WebSocketClose(int code, String reason) {

    /** Checks that the WebSocket protocol allows the code and the reason. */
    public WebSocketClose {
        if (!((code >= 1000 && code <= 1003) || (code >= 1007 && code <= 1013) || (code >= 3000 && code <= 4999))) {
            throw new IllegalArgumentException(code + " cannot be sent as a close code. Use 1000, or 4000 to 4999.");
        }
        if (reason.getBytes(StandardCharsets.UTF_8).length > 123) {
            throw new IllegalArgumentException("a close reason may be up to 123 bytes long");
        }
    }
}
