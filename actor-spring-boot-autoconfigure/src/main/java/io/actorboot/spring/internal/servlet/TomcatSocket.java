package io.actorboot.spring.internal.servlet;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.channels.SocketChannel;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * The socket of an HTTP/1 request on Tomcat. A read or a write that blocks in Tomcat ignores interrupts, and keeps its
 * thread and its buffers until a time-out. Shutting the socket down ends it at once, in the same way as a failure of
 * the network. Tomcat has no public way to the socket, so this class finds it by reflection.
 */
public final class TomcatSocket {

    private static final List<String> PATH_TO_WRAPPER = List.of("request", "coyoteRequest", "hook", "socketWrapper");

    private final @Nullable SocketChannel socket;
    private final Lock lock;

    /** Call it on the request's thread. If the socket cannot be found, the other methods do nothing. */
    public TomcatSocket(ServletRequest request) {
        // The requests of HTTP/2 share their socket.
        Object wrapper = request.getProtocol().startsWith("HTTP/1.") ? follow(unwrap(request), PATH_TO_WRAPPER) : null;
        socket = follow(wrapper, List.of("socket", "sc")) instanceof SocketChannel channel ? channel : null;
        lock = follow(wrapper, List.of("lock")) instanceof Lock found ? found : new ReentrantLock();
    }

    private static @Nullable Object follow(@Nullable Object start, List<String> fields) {
        Object found = start;
        for (String name : fields) {
            Field field = found == null ? null : ReflectionUtils.findField(found.getClass(), name);
            found = field != null && field.trySetAccessible() ? ReflectionUtils.getField(field, found) : null;
        }
        return found;
    }

    private static ServletRequest unwrap(ServletRequest request) {
        return request instanceof ServletRequestWrapper wrapper ? unwrap(wrapper.getRequest()) : request;
    }

    public boolean isFound() {
        return socket != null;
    }

    /** Runs a task with the lock that Tomcat takes for each event of the socket, so the request cannot end. */
    public void runLocked(Runnable task) {
        lock.lock();
        try {
            task.run();
        } finally {
            lock.unlock();
        }
    }

    /** Ends every read. */
    public void shutDownInput() {
        shutDown(false);
    }

    /** Ends every read and write. */
    public void shutDown() {
        shutDown(true);
    }

    @SuppressWarnings("EmptyCatch")
    private void shutDown(boolean output) {
        try {
            if (socket != null && output) {
                socket.shutdownOutput();
            }
            if (socket != null) {
                socket.shutdownInput();
            }
        } catch (IOException alreadyClosed) {
            // Nothing can block on the socket any more.
        }
    }
}
