package io.actorboot.net.spi;

import io.actorboot.ActorException;
import io.actorboot.remote.Tls;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes the pipes of one node. Safe on any thread. */
public interface Sockets {

    /**
     * Accepts on the first free port of a range, and returns it. Each new pipe is given to the consumer in a task of
     * its own.
     *
     * @throws ActorException if it cannot
     */
    int listen(String host, int firstPort, int lastPort, @Nullable Tls tls, Consumer<Pipe> accepted);

    /** Dials. It may block to look the host up. */
    CompletableFuture<Pipe> connect(String host, int port, @Nullable Tls tls);

    /** Returns an executor that runs its tasks one at a time, in order. */
    Executor serial();

    /** Stops accepting, gives the open pipes a moment to finish, and ends all threads. */
    void close();
}
