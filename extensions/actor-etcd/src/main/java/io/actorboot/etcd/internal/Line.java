package io.actorboot.etcd.internal;

import io.etcd.jetcd.Client;
import java.net.URI;
import java.util.concurrent.CompletableFuture;

/** One connection to one member. After its first failure it is not used again. */
final class Line {

    final URI endpoint;
    final Client client;

    /** Completes with the cause. */
    final CompletableFuture<String> broken = new CompletableFuture<>();

    Line(EtcdSettings settings, URI endpoint) {
        this.endpoint = endpoint;
        this.client = Clients.of(settings, endpoint);
    }

    void fail(Throwable failure) {
        broken.complete(endpoint + ": " + Clients.explain(failure));
    }
}
