package io.actorboot.spring.internal.servlet;

import static java.util.Objects.requireNonNull;

import io.actorboot.spring.internal.web.WebClientConnection;
import jakarta.websocket.Session;
import java.lang.reflect.Field;
import java.util.concurrent.locks.LockSupport;
import org.apache.tomcat.websocket.WsFrameBase;
import org.apache.tomcat.websocket.WsSession;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * Suspends and resumes the reading of one WebSocket without blocking a thread. This class is loaded only with Tomcat.
 *
 * <p>If reading is resumed while Tomcat's reader is still suspending, the frames in its buffer are not delivered until
 * the client sends more. Tomcat has no public way to tell, so this class reads the reader's state by reflection.
 */
final class TomcatReadControl {

    private static final @Nullable Field READER = accessibleField(WsSession.class, "wsFrame");
    private static final @Nullable Field STATE = accessibleField(WsFrameBase.class, "readState");
    private static final long RETRY_NANOS = 50_000;

    private final WsSession session;
    private final WebClientConnection connection;

    private TomcatReadControl(WsSession session, WebClientConnection connection) {
        this.session = session;
        this.connection = connection;
    }

    /** Returns null if the server is not Tomcat, or if this version of Tomcat lacks the expected fields. */
    static @Nullable TomcatReadControl of(Session session, WebClientConnection connection) {
        return session instanceof WsSession onTomcat && READER != null && STATE != null
                ? new TomcatReadControl(onTomcat, connection)
                : null;
    }

    private static @Nullable Field accessibleField(Class<?> type, String name) {
        Field field = ReflectionUtils.findField(type, name);
        return field != null && field.trySetAccessible() ? field : null;
    }

    /** Must be called on the reader's thread. No message is delivered until {@link #resume}. */
    void suspend() {
        session.suspend();
    }

    boolean isStillSuspending() {
        Object reader = ReflectionUtils.getField(requireNonNull(READER), session);
        return String.valueOf(ReflectionUtils.getField(requireNonNull(STATE), reader))
                .startsWith("SUSPENDING");
    }

    /** Runs the code in a moment, unless the session has closed. */
    void retry(Runnable code) {
        if (session.isOpen()) {
            connection.inBackground(() -> {
                LockSupport.parkNanos(RETRY_NANOS);
                code.run();
            });
        }
    }

    /** Must not be called while the reader {@linkplain #isStillSuspending is still suspending}. */
    void resume() {
        session.resume();
    }
}
