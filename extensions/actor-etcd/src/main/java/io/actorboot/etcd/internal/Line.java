package io.actorboot.etcd.internal;

import io.etcd.jetcd.Client;
import io.etcd.jetcd.KV;
import io.etcd.jetcd.kv.GetResponse;
import io.etcd.jetcd.op.Op;
import io.etcd.jetcd.options.GetOption;
import io.grpc.Status;
import io.vertx.core.Vertx;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;

/** One connection to one member. After its first failure it is not used again. */
final class Line {

    final URI endpoint;
    final Client client;

    /** Completes with the cause. */
    final CompletableFuture<String> broken = new CompletableFuture<>();

    private final Vertx eventLoop = Clients.eventLoop();
    private boolean closed;

    Line(EtcdSettings settings, URI endpoint) {
        this.endpoint = endpoint;
        try {
            this.client = Clients.of(settings, endpoint, eventLoop);
        } catch (RuntimeException e) {
            eventLoop.close();
            throw e;
        }
    }

    /**
     * Reads, which only a member with a leader can. In a transaction, since jetcd logs a plain read that fails; but
     * older releases of etcd refuse every transaction when they are full.
     */
    GetResponse read(String key, GetOption options, Duration patience) throws ExecutionException, InterruptedException {
        KV keys = client.getKVClient();
        return keys.txn()
                .Then(Op.get(Clients.bytes(key), options))
                .commit()
                .thenApply(answer -> answer.getGetResponses().getFirst())
                .exceptionallyCompose(failure -> Clients.is(Status.Code.RESOURCE_EXHAUSTED, failure)
                        ? keys.get(Clients.bytes(key), options)
                        : CompletableFuture.failedFuture(failure))
                .orTimeout(patience.toMillis(), TimeUnit.MILLISECONDS)
                .get();
    }

    void fail(Throwable failure) {
        broken.complete(endpoint + ": " + Clients.explain(failure));
    }

    /** The watches end on their own thread. One that was failing meanwhile would have gRPC log a stack trace. */
    void close() {
        if (closed) {
            return;
        }
        closed = true;
        broken.complete("it is closed");
        CompletableFuture.runAsync(
                        () -> client.getWatchClient().close(), task -> eventLoop.runOnContext(none -> task.run()))
                .orTimeout(1, TimeUnit.SECONDS)
                .exceptionally(failure -> null)
                .join();
        client.close(); // and with it the event loop
    }
}
