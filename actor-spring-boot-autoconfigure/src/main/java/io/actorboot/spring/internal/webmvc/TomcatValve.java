package io.actorboot.spring.internal.webmvc;

import static java.util.Objects.requireNonNull;

import io.actorboot.spring.internal.web.Connection;
import java.lang.reflect.Field;
import java.util.concurrent.locks.LockSupport;
import org.apache.tomcat.websocket.WsFrameBase;
import org.apache.tomcat.websocket.WsSession;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.adapter.NativeWebSocketSession;

/**
 * Stops and resumes the reading of one WebSocket, without holding a thread. It is loaded only with Tomcat.
 *
 * <p>If Tomcat is resumed while its reader is still on its way out, the frames in its buffer wait until the client
 * sends more. It has no public way to tell, so this reads its state.
 */
final class TomcatValve {

    private static final @Nullable Field READER = open(WsSession.class, "wsFrame");
    private static final @Nullable Field STATE = open(WsFrameBase.class, "readState");
    private static final long RETRY_NANOS = 50_000;

    private final WsSession session;
    private final Connection connection;

    private TomcatValve(WsSession session, Connection connection) {
        this.session = session;
        this.connection = connection;
    }

    /** Null if the server is another, or keeps its state elsewhere. */
    static @Nullable TomcatValve of(WebSocketSession session, Connection connection) {
        WsSession own =
                session instanceof NativeWebSocketSession wrapper ? wrapper.getNativeSession(WsSession.class) : null;
        return own == null || READER == null || STATE == null ? null : new TomcatValve(own, connection);
    }

    private static @Nullable Field open(Class<?> type, String name) {
        Field field = ReflectionUtils.findField(type, name);
        return field != null && field.trySetAccessible() ? field : null;
    }

    /** For the reader's thread. No message comes until {@link #resume}. */
    void suspend() {
        session.suspend();
    }

    void resume() {
        Object reader = ReflectionUtils.getField(requireNonNull(READER), session);
        if (!String.valueOf(ReflectionUtils.getField(requireNonNull(STATE), reader))
                .startsWith("SUSPENDING")) {
            session.resume();
        } else if (session.isOpen()) {
            connection.inBackground(() -> {
                LockSupport.parkNanos(RETRY_NANOS);
                resume();
            });
        }
    }
}
