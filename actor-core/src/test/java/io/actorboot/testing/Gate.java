package io.actorboot.testing;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;

/** A place where a test holds a callback. */
public final class Gate {

    private final CompletableFuture<Void> arrived = new CompletableFuture<>();
    private final CompletableFuture<Void> opened = new CompletableFuture<>();

    public void pass() throws InterruptedException, ExecutionException {
        arrived.complete(null);
        opened.get();
    }

    public void passIgnoringInterrupts() {
        arrived.complete(null);
        opened.join();
    }

    public void awaitArrival() {
        arrived.orTimeout(30, TimeUnit.SECONDS).join();
    }

    public void open() {
        opened.complete(null);
    }
}
