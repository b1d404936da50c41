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

/** One connection to one etcd member. It is not used again after its first failure. */
final class EtcdConnection {

    final URI endpoint;
    final Client client;

    /** Completes with a description of the cause when the connection fails or is closed. */
    final CompletableFuture<String> broken = new CompletableFuture<>();

    private final Vertx eventLoop = EtcdClients.newEventLoop();
    private final String undescribed;
    private boolean closed;

    EtcdConnection(EtcdSettings settings, URI endpoint) {
        this.endpoint = endpoint;
        this.undescribed = endpoint + ": this JVM has run out of memory";
        try {
            this.client = EtcdClients.create(settings, endpoint, eventLoop);
        } catch (RuntimeException e) {
            eventLoop.close();
            throw e;
        }
    }

    /**
     * Reads keys, which succeeds only on a member that has a leader. The read runs in a transaction, because jetcd logs
     * every plain read that fails. Older etcd releases refuse all transactions when their storage is full, so a plain
     * read is the fallback.
     */
    GetResponse read(String key, GetOption options, Duration timeout) throws ExecutionException, InterruptedException {
        KV keys = client.getKVClient();
        return keys.txn()
                .Then(Op.get(EtcdClients.bytes(key), options))
                .commit()
                .thenApply(answer -> answer.getGetResponses().getFirst())
                .exceptionallyCompose(failure -> EtcdClients.hasStatus(Status.Code.RESOURCE_EXHAUSTED, failure)
                        ? keys.get(EtcdClients.bytes(key), options)
                        : CompletableFuture.failedFuture(failure))
                .orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS)
                .get();
    }

    void fail(Throwable failure) {
        try {
            broken.complete(endpoint + ": " + EtcdClients.describe(failure));
        } finally {
            broken.complete(undescribed); // even if there is no memory for the description
        }
    }

    /**
     * Closes the watches on the event loop, which is their own thread. Otherwise a watch that fails at the same moment
     * would make gRPC log a stack trace.
     */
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
        client.close(); // this also closes the event loop
    }
}
