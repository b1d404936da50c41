package io.actorboot.durable.internal.step;

import io.actorboot.durable.DurableState;
import io.actorboot.durable.internal.store.StoreClient;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.util.Assert;

/** The {@link DurableState} bean. */
record StoredStates(Services services) implements DurableState {

    private static final int MAX_KEYS = 10_000;

    @Override
    public void delete() {
        DurableProcess durable = DurableProcess.current();
        if (durable == null) {
            throw new IllegalStateException(
                    "delete() removes the state of the running process, so it works only in a callback"
                            + " of a component with @Durable fields.");
        }
        durable.deleteState();
    }

    @Override
    public List<String> keys(String component, @Nullable String after, int limit) {
        Assert.isTrue(
                limit >= 1 && limit <= MAX_KEYS,
                () -> "The limit must be from 1 to " + MAX_KEYS + ", but is " + limit + ".");
        // A worker's connection is always there, even if the caller holds the pool's last one.
        CompletableFuture<List<String>> keys = services.spi().newFuture();
        services.client()
                .execute(
                        session -> keys.complete(session.administration().keys(component, after, limit)),
                        keys::completeExceptionally);
        return StoreClient.await(keys);
    }
}
