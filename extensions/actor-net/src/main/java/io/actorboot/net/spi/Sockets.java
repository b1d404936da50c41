package io.actorboot.net.spi;

import io.actorboot.ActorException;
import io.actorboot.remote.Tls;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Creates the pipes of one node. Implementations are thread-safe. */
public interface Sockets {

    /**
     * Listens on the first free port of a range, and returns that port. Each accepted pipe is passed to the consumer in
     * one of that pipe's tasks.
     *
     * @throws ActorException if no port can be bound
     */
    int listen(String host, int firstPort, int lastPort, @Nullable Tls tls, Consumer<Pipe> accepted);

    /** Connects to a host. It may block while it resolves the host name. */
    CompletableFuture<Pipe> connect(String host, int port, @Nullable Tls tls);

    /** Returns an executor that runs its tasks one at a time, in order. */
    Executor serial();

    /** Stops accepting, gives the open pipes a short time to finish writing, and stops all threads. */
    void close();
}
