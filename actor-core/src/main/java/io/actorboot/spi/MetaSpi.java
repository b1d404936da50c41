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

/** The internal operations of a meta-process. Safe on any thread. */
public interface MetaSpi {

    /** Returns the internal interface of a meta-process's context. */
    static MetaSpi of(MetaContext ctx) {
        return (MetaSpi) ctx;
    }

    /**
     * Sends a message to the owner, even if its mailbox is full, with the message context in which the meta-process was
     * spawned. The future completes when the owner is done with the message, whatever the outcome. An owner that has
     * ended gets no message.
     */
    CompletableFuture<?> tellOwner(Object message);

    /** Returns whether the owner has handled {@link Connected} without refusing it. Call it from the stop callback. */
    boolean wasAccepted();

    /** Returns the node of the meta-process. */
    ActorNode node();

    /**
     * Starts another meta-process in place of this one, which was only a description. Call it from the start callback.
     */
    void become(MetaProcess running) throws Exception;

    /**
     * Like {@link #tellOwner}, for any target on this node, or for the owner if the target is null. When the receiver
     * is done with the message, {@code done} gets its pid, or null if there was no receiver. {@code done} must be
     * quick.
     */
    void tell(@Nullable ActorRef target, Object message, Consumer<@Nullable ActorRef> done);

    /** Makes the meta-process end when the given process of this node ends, as it does when its owner ends. */
    void endWith(ActorRef pid);

    /**
     * Runs quick code once the owner has handled {@link Connected}, unless the owner has refused the connection or has
     * ended.
     */
    void whenAccepted(Runnable code);

    /** Sends the meta-process a message of its own. The message is not a dead letter if the meta-process has ended. */
    void sendToSelf(Object message);

    /**
     * Says that the meta-process writes its messages to a client, and never blocks. It then runs before other
     * processes, and the large messages in its mailbox count in the node's memory for clients. Call it from the start
     * callback.
     */
    void markAsConnection();

    /** Returns the node's one object of a type, which is made on first use and closed after the node's processes. */
    <T extends AutoCloseable> T shared(Class<T> type, Supplier<T> maker);
}
