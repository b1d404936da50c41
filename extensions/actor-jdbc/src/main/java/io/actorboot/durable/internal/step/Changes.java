package io.actorboot.durable.internal.step;

import io.actorboot.durable.internal.json.MessageCodec;
import io.actorboot.durable.internal.store.Change;
import io.actorboot.durable.internal.store.DurableStore;
import io.actorboot.durable.internal.store.MessageRow;
import io.actorboot.durable.internal.store.Outcome;
import io.actorboot.durable.internal.store.Payload;
import io.actorboot.durable.internal.store.StoreClient;
import io.actorboot.durable.internal.store.Write;
import io.actorboot.spring.internal.transaction.UnsynchronizedTransactions;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.StringUtils;

/** Stores a change in the way that this thread's situation requires. */
record Changes(Services services) {

    /** Adds the change to the running step, or else to the thread's transaction, or else commits it. */
    void store(Change change, @Nullable DurableProcess durable) {
        // During and after the commit of its step, an actor sends as any other bean does.
        if (durable != null && !(durable.step().isSealed && change instanceof Change.Send)) {
            durable.step().add(change);
            durable.step().needsRow |= !(change instanceof Change.CancelReminder);
            return;
        }
        StoreClient client = services.client();
        Write write = new Write(null, List.of(change));
        DurableStore.Transaction transaction = client.store.currentTransaction();
        if (transaction != null) {
            if (TransactionSynchronizationManager.isCurrentTransactionReadOnly()) {
                throw new IllegalStateException(
                        "A message or a reminder cannot be stored in a read-only transaction. Make the"
                                + " transaction writable.");
            }
            client.write(transaction, write);
            return;
        }
        if (UnsynchronizedTransactions.isOpen()) {
            throw DurableStore.inAnotherTransaction();
        }
        Outcome outcome = client.commit(write);
        if (outcome.kind() != Outcome.Kind.COMMITTED) {
            throw outcome.toException(
                    change instanceof Change.Send(MessageRow message)
                            ? StringUtils.capitalize(message.toString())
                            : "The change of a reminder");
        }
    }

    Payload payloadOf(MessageCodec.Encoded message, boolean withTrace) {
        return new Payload(message.type(), message.body(), services.senders().capture(withTrace));
    }
}
