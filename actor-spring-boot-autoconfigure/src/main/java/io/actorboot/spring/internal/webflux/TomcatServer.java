package io.actorboot.spring.internal.webflux;

import io.actorboot.spring.internal.servlet.TomcatSocket;
import jakarta.servlet.ServletRequest;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** An HTTP/1 exchange on Tomcat. This class is loaded only if the Servlet API is present. */
final class TomcatServer extends ReactiveServer {

    private static final ThreadFactory WRITERS =
            Thread.ofVirtual().name("actor-web-writer").factory();

    private final TomcatSocket socket;

    private TomcatServer(TomcatSocket socket) {
        this.socket = socket;
    }

    /** Returns null for the request of another server or protocol. */
    static @Nullable ReactiveServer of(Object nativeRequest) {
        TomcatSocket socket = nativeRequest instanceof ServletRequest request ? new TomcatSocket(request) : null;
        return socket != null && socket.isFound() ? new TomcatServer(socket) : null;
    }

    /**
     * A write that fails makes Tomcat end the request on another thread, and give its objects to the next request.
     * The writer still changes those objects afterwards, so it holds Tomcat's lock until it has returned. It is a new
     * thread, because the caller may hold a lock that Tomcat's threads take after their own.
     */
    @Override
    Executor writer() {
        return task -> WRITERS.newThread(() -> socket.runLocked(task)).start();
    }

    @Override
    <T> Flux<T> paced(Flux<T> pieces) {
        return pieces.publishOn(scheduler(), 1);
    }

    /**
     * Tomcat ends the exchange itself when its waiting write fails, and logs an error if that happens twice at once.
     * So the result waits for that. It ends the exchange only if no write was waiting.
     */
    @Override
    Mono<Void> forceClose() {
        return Mono.fromRunnable(socket::shutDown)
                .then(Mono.delay(Duration.ofSeconds(1)))
                .publishOn(scheduler())
                .then();
    }
}
