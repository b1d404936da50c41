package io.actorboot.spi;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.io.Connected;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The inside of a meta-process. Safe on any thread. */
public interface MetaSpi {

    /** Returns this side of a context. */
    static MetaSpi of(MetaContext ctx) {
        return (MetaSpi) ctx;
    }

    /**
     * Sends to the owner, past its capacity, and with the message context that the meta-process was spawned in. The
     * future completes when the owner is done with the message, however that went. An owner that has ended gets none.
     */
    CompletableFuture<?> tellOwner(Object message);

    /** Returns whether the owner has handled {@link Connected} without refusing it. For the stop callback. */
    boolean wasAccepted();

    /** Returns its node. */
    ActorNode node();

    /** Starts another meta-process in the place of this one, which is only its description. For the start callback. */
    void become(MetaProcess running) throws Exception;

    /**
     * Like {@link #tellOwner}, for any target on this node, or for the owner if that is null. When the receiver is done
     * with the message, the quick code gets its pid, or null if there was none.
     */
    void tell(@Nullable ActorRef target, Object message, Consumer<@Nullable ActorRef> done);

    /** Has it end with one more process of this node, as it does with its owner. */
    void endWith(ActorRef pid);

    /** Runs quick code once the owner has handled {@link Connected}, unless it has refused the connection or ended. */
    void whenAccepted(Runnable code);

    /** Sends it a message of its own, which is no dead letter if it has ended. */
    void sendToSelf(Object message);

    /** Returns the node's one object of a type, which is made on first use and closed after the node's processes. */
    <T extends AutoCloseable> T shared(Class<T> type, Supplier<T> maker);
}
